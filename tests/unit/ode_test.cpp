// The TS type on an ODE, through its public interface.
#include <gmock/gmock.h>

#include <cmath>

#include "mdflux/math/taylor.hpp"
#include "mdflux/ts.hpp"
#include "support/error.hpp"
#include "support/petsc.hpp"
#include "time/tableau.hpp"

namespace mdflux::test::ode_test {
namespace {

using petsc::check;

/// y′ = −(1 + t) y², y(0) = 1, which is nonlinear and depends on time. Its solution is 1/(1 + t + t²/2).
template <int order>
PetscErrorCode derivative(TS /*ts*/, PetscReal t, Vec u, Vec result, void* /*context*/) {
  Taylor<double, order + 1> time(t);
  Taylor<double, order + 1> y(0.0);
  time.c[1] = 1.0;
  PetscCall(VecSum(u, y.c.data()));
  for (int k = 1; k <= order; ++k) y.c[k] = (-(1.0 + time) * y * y).c[k - 1] / k;
  return VecSet(result, std::tgamma(order + 1) * y.c[order]);
}

struct Ode {
  petsc::Handle<Vec, VecDestroy> y;
  petsc::Handle<TS, TSDestroy> ts;

  Ode(const std::string& method, double dt) {
    check(VecCreateSeq(PETSC_COMM_SELF, 1, y.out()));
    check(VecSet(y, 1.0));
    check(TSCreate(PETSC_COMM_SELF, ts.out()));
    check(TSSetType(ts, TSMDRK));
    check(TSMDRKSetType(ts, method.c_str()));
    check(TSSetRHSFunction(ts, nullptr, derivative<1>, nullptr));
    check(TSMDRKSetDerivative(ts, 2, derivative<2>, nullptr));
    check(TSSetTimeStep(ts, dt));
    check(TSSetMaxTime(ts, 1.0));
    check(TSSetExactFinalTime(ts, TS_EXACTFINALTIME_MATCHSTEP));
  }

  [[nodiscard]] double error() const {
    check(TSSolve(ts, y));
    double value = 0.0;
    check(VecSum(y, &value));
    return std::abs(value - 0.4);
  }
};

double error_with_all_derivatives(const std::string& method, double dt) {
  const Ode ode(method, dt);
  check(TSMDRKSetDerivative(ode.ts, 3, derivative<3>, nullptr));
  check(TSMDRKSetDerivative(ode.ts, 4, derivative<4>, nullptr));
  return ode.error();
}

TEST(Ode, EveryMethodShowsItsOrder) {
  for (const std::string& method : method_names()) {
    const double order =
        std::log2(error_with_all_derivatives(method, 1.0 / 40) / error_with_all_derivatives(method, 1.0 / 80));
    EXPECT_NEAR(order, order_of(named_tableau(method)), 0.2) << method;
  }
}

TEST(Ode, TheLastStepEndsOnTheFinalTime) {
  for (const auto& [dt, steps] : {std::pair{1.0 / 65, 65}, {0.03, 34}}) {
    const Ode ode("tdrk4", dt);
    EXPECT_LT(ode.error(), 1e-6);
    PetscInt taken = 0;
    check(TSGetStepNumber(ode.ts, &taken));
    EXPECT_EQ(taken, steps);
  }
}

TEST(Ode, AMissingDerivativeIsNamed) {
  EXPECT_THAT([] { return Ode("thdrk5", 0.1).error(); },
              testing::ThrowsMessage<Error>(testing::HasSubstr("needs derivative 3")));
}

TEST(Ode, ASolutionThatOverflowsIsAnError) {
  const Ode ode("tdrk4", 0.1);
  check(VecSet(ode.y, -1e30));
  EXPECT_THROW(static_cast<void>(ode.error()), Error);
}

}  // namespace
}  // namespace mdflux::test::ode_test
