// PETSc's SSP methods do not expose their coefficients, so they are found by experiment: in one step of length
// one from zero, with a right-hand side whose k-th call returns the k-th unit vector, every stage is a row.
#include <petscts.h>

#include "support/error.hpp"
#include "support/petsc.hpp"
#include "time/tableau.hpp"

namespace mdflux {
namespace {

using petsc::check;

constexpr int max_petsc_stages = 64;

std::vector<double> entries(Vec vec) {
  const PetscScalar* values = nullptr;
  check(VecGetArrayRead(vec, &values));
  std::vector<double> copy(values, values + max_petsc_stages);
  check(VecRestoreArrayRead(vec, &values));
  return copy;
}

PetscErrorCode record_stage(TS /*ts*/, PetscReal /*t*/, Vec stage, Vec slope, void* context) {
  return petsc::to_error_code([&] {
    Matrix& rows = *static_cast<Matrix*>(context);
    if (rows.size() == max_petsc_stages) refuse("a method may have up to ", max_petsc_stages, " stages");
    check(VecZeroEntries(slope));
    check(VecSetValue(slope, static_cast<PetscInt>(rows.size()), 1.0, INSERT_VALUES));
    rows.push_back(entries(stage));
  });
}

}  // namespace

Tableau petsc_tableau(const std::string& type) {
  Matrix rows;
  petsc::Handle<Vec, VecDestroy> solution;
  petsc::Handle<TS, TSDestroy> ts;
  check(VecCreateSeq(PETSC_COMM_SELF, max_petsc_stages, solution.out()));
  check(TSCreate(PETSC_COMM_SELF, ts.out()));
  // Its own prefix keeps the user's monitors off this TS.
  check(TSSetOptionsPrefix(ts, "mdflux_probe_"));
  const std::array<std::string, 3> choices{"ts_rk_type", "ts_ssp_type", "ts_ssp_nstages"};
  for (const std::string& name : choices) {
    const char* value = nullptr;
    check(PetscOptionsFindPair(nullptr, nullptr, ("-" + name).c_str(), &value, nullptr));
    if (value != nullptr) check(PetscOptionsSetValue(nullptr, ("-mdflux_probe_" + name).c_str(), value));
  }
  check(TSSetType(ts, type.c_str()));
  check(TSSetRHSFunction(ts, nullptr, record_stage, &rows));
  check(TSSetSolution(ts, solution));
  check(TSSetFromOptions(ts));
  for (const std::string& name : choices) check(PetscOptionsClearValue(nullptr, ("-mdflux_probe_" + name).c_str()));

  TSAdapt adapt = nullptr;
  check(TSGetAdapt(ts, &adapt));
  check(TSAdaptSetType(adapt, TSADAPTNONE));
  check(TSSetTimeStep(ts, 1.0));
  check(TSSetMaxSteps(ts, 1));
  check(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_STEPOVER));
  check(TSStep(ts));

  const std::size_t stages = rows.size();
  rows.push_back(entries(solution));
  for (auto& row : rows) row.resize(stages);
  const char* variant = nullptr;
  check(type == TSRK ? TSRKGetType(ts, &variant) : TSSSPGetType(ts, &variant));
  return {concat("petsc ", type, " ", variant), {rows}};
}

}  // namespace mdflux
