// The TS type "mdrk". This is the only file that sees PETSc's private headers.
#include "time/ts_mdrk.hpp"

#include <petsc/private/tsimpl.h>

#include <memory>

#include "support/error.hpp"
#include "support/text.hpp"
#include "time/order.hpp"
#include "time/vec_system.hpp"

namespace mdflux {
namespace {

using petsc::check;
using petsc::guarded;

struct Mdrk {
  struct Callback {
    TSMDRKDerivativeFn* function = nullptr;
    void* context = nullptr;
  };

  Tableau tableau = named_tableau("tdrk4");
  Plan plan = make_plan(tableau);
  std::array<Callback, max_derivatives + 1> callbacks;  // By order.
  std::unique_ptr<VecSystem> ode;
  System* attached = nullptr;

  void choose(Tableau chosen) {
    tableau = std::move(chosen);
    plan = make_plan(tableau);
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

void step_ode(TS ts) {
  Mdrk& mdrk = data(ts);
  if (!mdrk.ode) {
    mdrk.ode = std::make_unique<VecSystem>(ts->vec_sol, mdrk.plan, std::bind_front(evaluate_derivative, ts));
  }
  const double remaining = ts->max_time - ts->ptime;
  const bool last = ts->exact_final_time != TS_EXACTFINALTIME_STEPOVER && ts->time_step > 0.0 &&
                    remaining <= ts->time_step * (1.0 + 1e-8);
  const double dt = last ? remaining : ts->time_step;
  mdrk.ode->start_from(ts->vec_sol);
  take_step(mdrk.plan, *mdrk.ode, ts->ptime, dt);

  // TSSolve would carry on with NaN.
  PetscReal size = 0.0;
  check(VecNorm(mdrk.ode->array(mdrk.plan.result()), NORM_1, &size));
  if (!std::isfinite(size)) {
    ts->reason = TS_DIVERGED_STEP_REJECTED;
    return;
  }
  check(VecCopy(mdrk.ode->array(mdrk.plan.result()), ts->vec_sol));
  ts->ptime = last ? ts->max_time : ts->ptime + dt;
}

PetscErrorCode step(TS ts) {
  return guarded([ts] {
    if (data(ts).attached == nullptr) return step_ode(ts);
    take_step(data(ts).plan, *data(ts).attached, ts->ptime, ts->time_step);
    ts->ptime += ts->time_step;
  });
}

PetscErrorCode set_from_options(TS ts, petsc::OptionItems PetscOptionsObject) {
  return guarded([&] {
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
  });
}

PetscErrorCode view(TS ts, PetscViewer viewer) {
  return guarded([&] {
    if (!has_type(viewer, PETSCVIEWERASCII)) return;
    const Mdrk& mdrk = data(ts);
    check(PetscViewerASCIIPrintf(
        viewer, "  Multiderivative Runge-Kutta method %s: order %d, %d stages, %d derivatives\n",
        mdrk.tableau.name.c_str(), order_of(mdrk.tableau), mdrk.plan.evaluations(), mdrk.tableau.derivatives()));
  });
}

PetscErrorCode reset(TS ts) {
  data(ts).ode.reset();
  return petsc::success;
}

PetscErrorCode destroy(TS ts) {
  const std::unique_ptr<Mdrk> owner(static_cast<Mdrk*>(std::exchange(ts->data, nullptr)));
  return petsc::success;
}

PetscErrorCode create(TS ts) {
  ts->ops->step = step;
  ts->ops->setfromoptions = set_from_options;
  ts->ops->view = view;
  ts->ops->reset = reset;
  ts->ops->destroy = destroy;
  return guarded([ts] { ts->data = std::make_unique<Mdrk>().release(); });
}

}  // namespace

void attach_system(TS ts, const Tableau& tableau, System& system) {
  data(ts).choose(tableau);
  data(ts).attached = &system;
}

}  // namespace mdflux

PetscErrorCode TSMDRKRegister() { return TSRegister(TSMDRK, mdflux::create); }

PetscErrorCode TSMDRKSetType(TS ts, const char* name) {
  return mdflux::guarded([&] {
    if (mdflux::has_type(ts, TSMDRK)) mdflux::data(ts).choose(mdflux::named_tableau(name));
  });
}

PetscErrorCode TSMDRKSetDerivative(TS ts, PetscInt order, TSMDRKDerivativeFn* function, void* context) {
  return mdflux::guarded([&] {
    if (order < 2 || order > mdflux::max_derivatives) {
      mdflux::refuse("the order of a derivative must be 2, 3 or 4, not ", order);
    }
    if (mdflux::has_type(ts, TSMDRK)) mdflux::data(ts).callbacks[order] = {function, context};
  });
}
