#include "solver/integrator.hpp"

#include "support/error.hpp"
#include "time/ts_mdrk.hpp"

namespace mdflux {
namespace {

using petsc::check;

bool solution_is_watched() {
  char* all = nullptr;
  check(PetscOptionsGetAll(nullptr, &all));
  const std::string options = all;
  check(PetscFree(all));
  return options.find("-ts_monitor_") != std::string::npos ||
         options.find("-ts_view_solution") != std::string::npos;
}

}  // namespace

Integrator::Integrator(Discretization& system, StageRunner& runner)
    : system_(system),
      runner_(runner),
      petsc_steps_(system.scheme().uses_petsc_integrator()),
      has_cells_(petsc_steps_ || solution_is_watched()) {
  const Index size = has_cells_ ? system.grid().owned().count() * system.layout().rows() : 0;
  if (has_cells_ && system.grid().cell_count() * system.layout().rows() > std::numeric_limits<PetscInt>::max()) {
    refuse("this solution has more values than PETSc's integers can number, so PETSc cannot monitor or view it");
  }
  check(VecCreateMPI(PETSC_COMM_WORLD, static_cast<PetscInt>(size), PETSC_DETERMINE, vec_.out()));
  check(TSCreate(PETSC_COMM_WORLD, ts_.out()));
  check(TSSetType(ts_, system.scheme().ts_type.c_str()));
  check(TSSetSolution(ts_, vec_));
  check(TSSetRHSFunction(ts_, nullptr, residual, this));
  if (!petsc_steps_) attach_system(ts_, system.scheme().tableau, runner);
  check(TSSetFromOptions(ts_));

  // The run chooses every step and decides when to stop.
  TSAdapt adapt = nullptr;
  check(TSGetAdapt(ts_, &adapt));
  check(TSAdaptSetType(adapt, TSADAPTNONE));
  check(TSSetMaxTime(ts_, 1e300));
  check(TSSetMaxSteps(ts_, std::numeric_limits<PetscInt>::max() - 1));
  check(TSSetExactFinalTime(ts_, TS_EXACTFINALTIME_STEPOVER));
  check(TSSetUp(ts_));
}

void Integrator::try_step(const Progress& from, double dt) {
  check(TSSetTime(ts_, from.time));
  check(TSSetTimeStep(ts_, dt));
  if (petsc_steps_) {
    pack(system_.solution(), vec_);
    check(TSRestartStep(ts_));  // A stage kept from the last step would be wrong after a retry or a restart.
  }
  check(TSStep(ts_));
  if (!petsc_steps_) return;
  unpack(vec_, workspace());
  runner_.adopt(runner_.result());
}

void Integrator::monitor(const Progress& progress, double dt) {
  const auto step = static_cast<PetscInt>(progress.steps % (std::numeric_limits<PetscInt>::max() / 2));
  if (has_cells_) pack(system_.solution(), vec_);
  check(TSSetStepNumber(ts_, step));
  check(TSSetTimeStep(ts_, dt));
  check(TSMonitor(ts_, step, progress.time, vec_));
}

void Integrator::view() {
  check(TSViewFromOptions(ts_, nullptr, "-ts_view"));
  check(VecViewFromOptions(vec_, nullptr, "-ts_view_solution"));
}

PetscErrorCode Integrator::residual(TS /*ts*/, PetscReal /*time*/, Vec state, Vec derivative, void* context) {
  return petsc::to_error_code([&] {
    const auto& self = *static_cast<Integrator*>(context);
    self.unpack(state, self.workspace());
    self.runner_.differentiate(self.runner_.result());
    self.pack(self.workspace(), derivative);
  });
}

void Integrator::pack(const Block& field, Vec vec) const {
  const int rows = system_.layout().rows();
  PetscScalar* values = nullptr;
  check(VecGetArrayWrite(vec, &values));
  PetscScalar* next = values;
  system_.grid().owned().for_each_cell([&](const Cell& cell) {
    for (int row = 0; row < rows; ++row) *next++ = *field.at(cell)[row];
  });
  check(VecRestoreArrayWrite(vec, &values));
}

void Integrator::unpack(Vec vec, const Block& field) const {
  const Layout& layout = system_.layout();
  const int evolving = system_.model().variables();
  const Block solution = system_.solution();
  const PetscScalar* values = nullptr;
  check(VecGetArrayRead(vec, &values));
  const PetscScalar* next = values;
  system_.grid().owned().for_each_cell([&](const Cell& cell) {
    // PETSc's weighted means of stages would round the equation's coefficients, which must not change.
    for (int row = 0; row < layout.rows(); ++row, ++next)
      *field.at(cell)[row] = row % layout.variables < evolving ? *next : *solution.at(cell)[row];
  });
  check(VecRestoreArrayRead(vec, &values));
}

}  // namespace mdflux
