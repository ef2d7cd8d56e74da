// Taylor arithmetic, and each equation's hand-written facts against what its flux implies.
#include <gtest/gtest.h>

#include <random>

#include "mdflux/physics/gas/euler.hpp"
#include "mdflux/physics/scalar/buckley_leverett.hpp"
#include "mdflux/physics/water/shallow_water.hpp"
#include "physics/builtin.hpp"
#include "setup/scales.hpp"

namespace mdflux::test::equations_test {
namespace {

using Series = Taylor<double, 4>;

void expect_series(const Series& series, const std::array<double, 4>& expected) {
  for (int k = 0; k < 4; ++k) EXPECT_NEAR(series.c[k], expected[k], 1e-14) << "term " << k;
}

TEST(Taylor, GivesTheTextbookSeries) {
  Series t(0.0);
  t.c[1] = 1.0;
  expect_series(1.0 / (1.0 - t), {1, 1, 1, 1});
  expect_series((t + 2.0) * (t - 3.0) / 2.0, {-3, -0.5, 0.5, 0});
  expect_series(sqrt(1.0 + t), {1, 1.0 / 2, -1.0 / 8, 1.0 / 16});
  expect_series(exp(t + t * t), {1, 1, 3.0 / 2, 7.0 / 6});
  expect_series(log(exp(2.0 + t - t * t)), {2, 1, -1, 0});
  expect_series(pow(2.0 + t, 3.0), {8, 12, 6, 1});
  expect_series(abs(t - 1.0), {1, -1, 0, 0});
  expect_series(min(t, 1.0) + max(t, 1.0), {1, 1, 0, 0});
}

template <class Eq>
class System : public testing::Test {
 protected:
  StateOf<Eq> random_state() {
    StateOf<Eq, double> primitive{};
    for (double& value : primitive) value = std::uniform_real_distribution(0.1, 5.0)(random_);
    primitive[1] -= 2.5;
    StateOf<Eq> q;
    std::ranges::copy(eq.to_conserved(primitive), q.begin());
    return q;
  }

  static void expect_same(const StateOf<Eq>& a, const StateOf<Eq>& b) {
    for (std::size_t v = 0; v < a.size(); ++v) EXPECT_NEAR(a[v][0], b[v][0], 1e-11);
  }

  Eq eq;

 private:
  std::mt19937 random_{1};
};

using Systems = testing::Types<ShallowWater<1>, ShallowWater<2>, Euler<1>, Euler<2>, Euler<3>>;
TYPED_TEST_SUITE(System, Systems, );

TYPED_TEST(System, EigenvectorsDiagonaliseTheFluxJacobian) {
  for (int trial = 0; trial < 100; ++trial) {
    const auto q = this->random_state();
    const auto waves = this->eq.eigenvectors(q);
    for (std::size_t k = 0; k < q.size(); ++k) {
      StateOf<TypeParam> unit{};
      unit[k] = 1.0;
      const auto vector = waves.from_waves(unit);
      this->expect_same(waves.to_waves(vector), unit);
      this->expect_same(along(this->eq, 0).flux_change(q, vector), this->eq.wave_speeds(q)[k] * vector);
    }
  }
}

TYPED_TEST(System, RoesAverageTurnsTheJumpInStateIntoTheJumpInFlux) {
  for (int trial = 0; trial < 100; ++trial) {
    const auto left = this->random_state();
    const auto right = this->random_state();
    this->expect_same(along(this->eq, 0).flux_change(this->eq.roe_average(left, right), right - left),
                      this->eq.flux(right) - this->eq.flux(left));
  }
}

TEST(BuckleyLeverett, SpeedBoundsCoverEveryStateBetween) {
  const BuckleyLeverett<1> eq;
  const Inflections inflections = find_inflections(*buckley_leverett_models()[0], -1.0, 2.0);
  ASSERT_EQ(inflections.size(), 3);
  EXPECT_NEAR(inflections[1].speed, 2.205737062, 1e-8);  // The paper's figure.
  std::mt19937 random(1);
  std::uniform_real_distribution state(-1.0, 2.0);
  for (int trial = 0; trial < 200; ++trial) {
    const double left = state(random);
    const double right = state(random);
    const auto range = speeds_between(along(eq, 0), inflections, State<Pack, 1>{left}, {right});
    for (int k = 0; k <= 50; ++k) {
      const double speed = along(eq, 0).flux_change({std::lerp(left, right, k / 50.0)}, {1.0})[0][0];
      EXPECT_GE(speed, range.slowest[0] - 1e-13);
      EXPECT_LE(speed, range.fastest[0] + 1e-13);
    }
  }
}

}  // namespace
}  // namespace mdflux::test::equations_test
