// The TS type "mdrk". This is the only file that sees PETSc's private headers.
#include "time/ts_mdrk.hpp"

#include <petsc/private/tsimpl.h>
#include <petscdmshell.h>

#include <memory>

#include "support/error.hpp"
#include "support/text.hpp"
#include "time/tableau.hpp"
#include "time/vec_system.hpp"

namespace mdflux {
namespace {

using petsc::check;
using petsc::to_error_code;

struct Mdrk {
  struct Callback {
    TSMDRKDerivativeFn* function = nullptr;
    void* context = nullptr;
  };

  Tableau tableau = named_tableau("tdrk4");
  Plan plan = make_plan(tableau);
  int order = order_of(tableau);
  std::array<Callback, max_derivatives + 1> callbacks;  // By order.
  std::unique_ptr<VecSystem> ode;
  petsc::Handle<Vec, VecDestroy> start;  // The solution before the last step, if there was one.
  double start_time = 0.0;
  System* attached = nullptr;

  void choose(Tableau chosen) {
    tableau = std::move(chosen);
    plan = make_plan(tableau);
    order = order_of(tableau);
    ode.reset();
  }
};

Mdrk& data(TS ts) { return *static_cast<Mdrk*>(ts->data); }

bool has_type(void* object, const char* type) {
  PetscBool same = PETSC_FALSE;
  check(PetscObjectTypeCompare(static_cast<PetscObject>(object), type, &same));
  return same == PETSC_TRUE;
}

void evaluate_derivative(TS ts, int order, double t, Vec u, Vec derivative) {
  if (order == 1) return check(TSComputeRHSFunction(ts, t, u, derivative));
  const auto [function, context] = data(ts).callbacks[order];
  if (function == nullptr) {
    refuse(data(ts).tableau.name, " needs derivative ", order, ": supply it with TSMDRKSetDerivative");
  }
  check(function(ts, t, u, derivative, context));
}

VecSystem& ode_of(TS ts) {
  Mdrk& mdrk = data(ts);
  if (!mdrk.ode) {
    mdrk.ode = std::make_unique<VecSystem>(ts->vec_sol, mdrk.plan, std::bind_front(evaluate_derivative, ts));
  }
  return *mdrk.ode;
}

void refuse_implicit_forms(TS ts) {
  DM dm = nullptr;
  DMTS functions = nullptr;
  check(TSGetDM(ts, &dm));
  check(DMGetDMTS(dm, &functions));
  if (functions->ops->ifunction != nullptr || functions->ops->i2function != nullptr) {
    refuse("mdrk is explicit, and cannot solve the equation of ",
           functions->ops->ifunction != nullptr ? "TSSetIFunction" : "TSSetI2Function",
           ": give u' = F(t, u) with TSSetRHSFunction alone");
  }
}

bool is_finite(Vec vec) {
  PetscReal size = 0.0;
  check(VecNorm(vec, NORM_1, &size));
  return std::isfinite(size);
}

/// Asks TSAdapt whether the step just made stands, and how long the next should be. It is TSAdapt that lands on
/// the final time and on the times of a span.
std::pair<bool, PetscReal> ask_adaptor(TS ts) {
  const Mdrk& mdrk = data(ts);
  PetscBool accepted = PETSC_TRUE;
  PetscReal next_dt = ts->time_step;
  if (next_dt < 0.0) return {true, next_dt};  // TSAdapt knows only steps that go forward.
  check(TSAdaptCandidatesClear(ts->adapt));
  check(TSAdaptCandidateAdd(ts->adapt, mdrk.tableau.name.c_str(), mdrk.order, 1, 1.0, mdrk.plan.evaluations(),
                            PETSC_TRUE));
  check(TSAdaptChoose(ts->adapt, ts, ts->time_step, nullptr, &next_dt, &accepted));
  return {accepted == PETSC_TRUE, next_dt};
}

/// Whether anything holds the solution vector besides the TS and its DM.
bool solution_is_shared(TS ts) {
  PetscInt holders = 0;
  Vec of_dm = nullptr;
  check(PetscObjectGetReference(reinterpret_cast<PetscObject>(ts->vec_sol), &holders));
  check(DMShellGetGlobalVector(ts->dm, &of_dm));
  return holders > (of_dm == ts->vec_sol ? 2 : 1);
}

/// Before PETSc 3.20, TSSolve(ts, NULL) crashes if it has to interpolate. So the step is cut to end on the final
/// time, which gives the same solution. TSSolve(ts, u) is safe, and shows itself by stepping a private copy of u.
bool must_match_final_time(TS ts) {
  return PETSC_VERSION_LT(3, 20, 0) && ts->exact_final_time == TS_EXACTFINALTIME_INTERPOLATE &&
         ts->ptime < ts->max_time && ts->ptime + ts->time_step > ts->max_time && solution_is_shared(ts);
}

/// Returns whether the step was taken. If not, the TS is as it was, but for its step's length or its reason.
bool try_step(TS ts) {
  const bool lands = must_match_final_time(ts);
  const double dt = lands ? ts->max_time - ts->ptime : ts->time_step;
  Vec result = ode_of(ts).step(ts, data(ts).start, data(ts).start_time, dt, ts->adapt);
  if (result == nullptr) return false;
  if (!is_finite(result)) {
    ts->reason = TS_DIVERGED_STEP_REJECTED;  // TSSolve would carry on with NaN.
    return false;
  }
  check(VecCopy(result, ts->vec_sol));
  const auto [accepted, next_dt] = ask_adaptor(ts);
  if (accepted) {
    ts->ptime = lands ? ts->max_time : ts->ptime + ts->time_step;
  } else {
    check(VecCopy(data(ts).start, ts->vec_sol));
  }
  ts->time_step = next_dt;
  return accepted;
}

void step_ode(TS ts) {
  refuse_implicit_forms(ts);
  Mdrk& mdrk = data(ts);
  if (mdrk.start == nullptr) check(VecDuplicate(ts->vec_sol, mdrk.start.out()));
  check(VecCopy(ts->vec_sol, mdrk.start));
  mdrk.start_time = ts->ptime;
  for (PetscInt rejections = 1; ts->reason == TS_CONVERGED_ITERATING && !try_step(ts); ++rejections) {
    ts->reject += 1;
    const bool too_many = ts->max_reject >= 0 && rejections > ts->max_reject;
    if (too_many && ts->reason == TS_CONVERGED_ITERATING) ts->reason = TS_DIVERGED_STEP_REJECTED;
  }
}

void step(TS ts) {
  if (data(ts).attached == nullptr) return step_ode(ts);
  take_step(data(ts).plan, *data(ts).attached, ts->ptime, ts->time_step);
  ts->ptime += ts->time_step;
}

void roll_back(TS ts) {
  if (data(ts).start == nullptr) refuse("there is no step to roll back");
  check(VecCopy(data(ts).start, ts->vec_sol));
}

/// A shorter step from the same start has the method's full order, for any tableau.
void interpolate(TS ts, PetscReal t, Vec u) {
  if (u == nullptr) refuse("there is no vector to interpolate into: give one to TSSolve");
  const Mdrk& mdrk = data(ts);
  if (mdrk.start == nullptr) return check(VecCopy(ts->vec_sol, u));
  check(VecCopy(ode_of(ts).step(ts, mdrk.start, mdrk.start_time, t - mdrk.start_time, nullptr), u));
}

void get_stages(TS ts, PetscInt* count, Vec** values) {
  if (count != nullptr) *count = data(ts).plan.evaluations();
  if (values != nullptr) *values = ts->vec_sol != nullptr ? ode_of(ts).stage_values().data() : nullptr;
}

void estimate_error(TS /*ts*/, NormType /*norm*/, PetscInt* /*order*/, PetscReal* /*error*/) {
  refuse("mdrk has no error estimate to adapt its step to: use -ts_adapt_type none");
}

void set_from_options(TS ts, petsc::OptionItems PetscOptionsObject) {
  if (data(ts).attached != nullptr) return;
  const auto option = [&](const std::string& name, const std::string& help) -> std::optional<std::string> {
    std::vector<char> value(1 << 16);
    PetscBool given = PETSC_FALSE;
    check(PetscOptionsString(("-" + name).c_str(), help.c_str(), "TSMDRKSetType", "", value.data(), value.size(),
                             &given));
    return given == PETSC_TRUE ? std::optional<std::string>(value.data()) : std::nullopt;
  };
  const auto coefficients = [&](const std::string& name) {
    return option(name, "Coefficients of a custom method");
  };
  if (const auto name = option("ts_mdrk_type", "The method: " + joined(method_names()) + " or custom")) {
    data(ts).choose(*name == "custom" ? custom_tableau(coefficients) : named_tableau(*name));
  }
}

void view(TS ts, PetscViewer viewer) {
  if (!has_type(viewer, PETSCVIEWERASCII)) return;
  const Mdrk& mdrk = data(ts);
  check(PetscViewerASCIIPrintf(
      viewer, "  Multiderivative Runge-Kutta method %s: order %d, %d stages, %d derivatives\n",
      mdrk.tableau.name.c_str(), mdrk.order, mdrk.plan.evaluations(), mdrk.tableau.derivatives()));
}

void reset(TS ts) {
  data(ts).ode.reset();
  data(ts).start = {};
}

void destroy(TS ts) { const std::unique_ptr<Mdrk> owner(static_cast<Mdrk*>(std::exchange(ts->data, nullptr))); }

/// Adapts a function that may throw to PETSc's table of operations, whose entries return an error code.
template <auto function, class... Arguments>
PetscErrorCode callback(Arguments... arguments) {
  return to_error_code([&] { function(arguments...); });
}

PetscErrorCode create(TS ts) {
  ts->ops->setup = callback<refuse_implicit_forms>;
  ts->ops->step = callback<step>;
  ts->ops->rollback = callback<roll_back>;
  ts->ops->interpolate = callback<interpolate>;
  ts->ops->getstages = callback<get_stages>;
  ts->ops->evaluatewlte = callback<estimate_error>;
  ts->ops->setfromoptions = callback<set_from_options>;
  ts->ops->view = callback<view>;
  ts->ops->reset = callback<reset>;
  ts->ops->destroy = callback<destroy>;
  return to_error_code([ts] { ts->data = std::make_unique<Mdrk>().release(); });
}

}  // namespace

void attach_system(TS ts, const Tableau& tableau, System& system) {
  data(ts).choose(tableau);
  data(ts).attached = &system;
}

}  // namespace mdflux

PetscErrorCode TSMDRKRegister() { return TSRegister(TSMDRK, mdflux::create); }

PetscErrorCode TSMDRKSetType(TS ts, const char* name) {
  return mdflux::to_error_code([&] {
    if (mdflux::has_type(ts, TSMDRK)) mdflux::data(ts).choose(mdflux::named_tableau(name));
  });
}

PetscErrorCode TSMDRKSetDerivative(TS ts, PetscInt order, TSMDRKDerivativeFn* function, void* context) {
  return mdflux::to_error_code([&] {
    if (order < 2 || order > mdflux::max_derivatives) {
      mdflux::refuse("the order of a derivative must be 2, 3 or 4, not ", order);
    }
    if (mdflux::has_type(ts, TSMDRK)) mdflux::data(ts).callbacks[order] = {function, context};
  });
}
