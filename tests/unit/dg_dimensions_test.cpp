// DG in two and three dimensions.
#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>
#include <numeric>

#include "solve.hpp"
#include "space/dg_stability.hpp"
#include "support/text.hpp"

namespace mdflux::test::dg_dimensions_test {
namespace {

const std::string square = " -space dg -domain 0,1,0,1 ";
const std::string cube = " -space dg -domain 0,1,0,1,0,1 ";

double mean(const Values& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

TEST(DgDimensions, EachOrderShowsOnObliqueAdvection) {
  const std::string wave =
      "-equation advection -advection_speed 1,-0.5,0.25 -dg_limiter none -ts_max_time 0.1 -initial_q sin(2*pi*(x+y";
  for (const int order : {2, 3, 4}) {
    EXPECT_GT(observed_order(concat(wave, "+z))", cube, "-dg_order ", order), 8, "q"), order - 0.2) << order;
  }
  for (const int order : {1, 5, 6}) {
    EXPECT_GT(
        observed_order(concat(wave, "))", square, "-advection_speed 1,-0.5 -ts_mdrk_type tdrk5 -dg_order ", order),
                       order == 1 ? 32 : 6, "q"),
        order - 0.3)
        << order;
  }
}

TEST(DgDimensions, EachOrderShowsOnTheVortexWithHlle) {
  for (const int order : {2, 3, 4}) {
    EXPECT_GT(
        observed_order(concat("-problem vortex -space dg -dg_riemann hlle -ts_max_time 0.5 -dg_order ", order), 48,
                       "rho"),
        order - 0.3)
        << order;
  }
}

TEST(DgDimensions, EveryMethodConvergesOnNonlinearFlow) {
  // Along x + y, Burgers' equation is the 1D one at twice the speed. Repeated substitution solves it.
  std::string wave =
      "-equation burgers -dg_limiter none -ts_max_time 0.05 -let_q0 0.5+0.2*sin(2*pi*(x+y)) -initial_q q0 -exact_q "
      "q12" +
      square;
  for (int k = 1; k <= 12; ++k) wave += concat(" -let_q", k, " 0.5+0.2*sin(2*pi*(x+y-2*t*q", k - 1, "))");
  for (const std::string& method : method_names()) {
    const int order = std::min(method_info("-ts_mdrk_type " + method).order, 4);
    EXPECT_GT(observed_order(concat(wave, " -ts_mdrk_type ", method), 16, "q"), order - 0.3) << method;
  }
}

TEST(DgDimensions, SodsTubeAlongEachAxisIsThatOfOneDimension) {
  const auto tube = [](int dimensions, int axis) {
    std::string options =
        concat("-equation euler -space dg -dg_order 3 -dg_dissipation time_averaged -initial_u 0 -initial_rho ",
               axis_names[axis], "<0.51?1:0.125 -initial_p ", axis_names[axis],
               "<0.51?1:0.1 -ts_dt 0.001 -ts_max_time 0.1 -boundary outflow -domain 0,1");
    for (int d = 1; d < dimensions; ++d) options += ",0,1";
    for (int d = 0; d < dimensions; ++d) options += concat(" -da_grid_", axis_names[d], d == axis ? " 40" : " 2");
    return solve(options).rows[0];
  };
  const Values line = tube(1, 0);
  for (const auto& [dimensions, axis] : {std::pair{2, 0}, {2, 1}, {3, 0}, {3, 1}, {3, 2}}) {
    const Values box = tube(dimensions, axis);
    Values expected(box.size());
    Values planar(box.size());
    for (std::size_t c = 0; c < box.size(); ++c) {
      const std::size_t step = std::size_t{1} << axis;
      expected[c] = line[c / step % 40];
      planar[c] = box[c / step % 40 * step];
    }
    EXPECT_LT(largest_difference(box, expected), 1e-5) << "axis " << axis << " of " << dimensions;
    EXPECT_LT(largest_difference(box, planar), 1e-12) << "axis " << axis << " of " << dimensions;
  }
}

TEST(DgDimensions, ShocksStayPositiveSymmetricAndConservative) {
  for (const char* problem :
       {"-problem quadrants -da_grid_x 24", "-problem sedov_2d -da_grid_x 20",
        "-problem sedov_3d -da_grid_x 9 -dg_order 3",
        "-problem implosion -da_grid_x 16 -ts_max_time 0.3 -dg_riemann hlle -ts_mdrk_type ssptdrk4",
        ("-equation shallow_water -domain 0,1,0,1 -boundary wall -initial_h x^2+y^2<0.2 -initial_u 0 "
         "-da_grid_x 12 -ts_max_time 0.2")}) {
    const Result result = solve(concat(problem, " -space dg"));
    EXPECT_GE(std::ranges::min(result.rows[0]), 0.0) << problem;
    EXPECT_LT(result.drift(), 1e-12) << problem;
    EXPECT_LT(result.asymmetry(), result.figures.conservation_drift.contains("h") ? 1e-3 : 1e-9) << problem;
    if (!std::string_view(problem).starts_with("-problem sedov")) continue;
    const Values axis(result.rows[0].begin(), result.rows[0].begin() + result.figures.grid[0]);
    const double half_height = 0.5 * (1.0 + std::ranges::max(axis));
    const auto beyond_shock =
        std::find_if(axis.rbegin(), axis.rend(), [&](double rho) { return rho > half_height; }).base();
    EXPECT_NEAR(0.5 * (result.x[beyond_shock - axis.begin() - 1] + result.x[beyond_shock - axis.begin()]), 1.0,
                1.2 / static_cast<double>(axis.size()))
        << problem;
  }
}

TEST(DgDimensions, AFluxThatIsNotConvexGetsItsEntropySolutionAlongY) {
  const std::string data =
      "-equation buckley_leverett -buckley_leverett_m 0.25 -ts_max_time .4 -space dg -boundary outflow "
      "-dg_dissipation time_averaged -ts_dt 0.0003 ";
  const Result line = solve(data + "-domain -1,1 -da_grid_x 100 -initial_q x<0?2:-2");
  const Values box = solve(data + "-domain -9,9,-1,1 -da_grid_x 2 -da_grid_y 100 -initial_q y<0?2:-2").rows[0];
  double difference = 0.0;
  for (std::size_t j = 0; j < 100; ++j) difference += 0.02 * std::abs(box[2 * j] - line.rows[0][j]);
  EXPECT_LT(difference, 0.1 * line.error("q"));
}

TEST(DgDimensions, ColdFlowStaysSmoothAlongY) {
  const std::string data = "-equation euler -space dg -initial_rho 1 -initial_p 1e-8 -ts_max_time .1 ";
  const Values line = solve(data + "-domain -.5,.5 -da_grid_x 200 -initial_u -sin(2*pi*x)").rows[0];
  const Values box =
      solve(data + "-domain 0,1,-.5,.5 -da_grid_x 2 -da_grid_y 200 -initial_u 0 -initial_v -sin(2*pi*y)").rows[0];
  for (std::size_t j = 0; j < line.size(); ++j) ASSERT_NEAR(box[2 * j], line[j], 5e-3) << j;
}

TEST(DgDimensions, CurvedAndFlatJumpsAreProjectedWell) {
  const auto total = [](const std::string& options) {
    return mean(solve("-equation advection -ts_max_steps 0 -da_grid_x 10 " + options).rows[0]);
  };
  EXPECT_NEAR(total(square + "-initial_q (x-.47)^2+(y-.52)^2<0.09") / (std::numbers::pi * 0.09), 1.0, 1e-4);
  EXPECT_NEAR(total(cube + "-initial_q (x-.47)^2+(y-.52)^2+(z-.5)^2<0.09") / (std::numbers::pi * 0.036), 1.0, 1e-3);
  EXPECT_NEAR(total(square + "-initial_q y<0.4321"), 0.4321, 1e-10);
  EXPECT_NEAR(total(cube + "-initial_q z<0.4321"), 0.4321, 1e-7);
}

TEST(DgDimensions, LimitsAlongTheDiagonalAreThoseOfAnIndependentAnalysis) {
  const std::map<std::string, std::array<double, 4>> limits{{"tdrk4", {0.333, 0.172, 0.106, 0.087}},
                                                            {"taylor4", {0.302, 0.168, 0.102, 0.078}},
                                                            {"ssptdrk4", {0.909, 0.509, 0.317, 0.243}},
                                                            {"ssprk3", {0.410, 0.209, 0.130, 0.130}}};
  for (const auto& [method, expected] : limits) {
    for (int k = 0; k < 4; ++k) {
      const dg::Settings settings{.order = std::min(2 + k, 4),
                                  .dissipation = k < 3 ? dg::Dissipation::time_averaged : dg::Dissipation::stage};
      EXPECT_NEAR(
          dg::limit_in_direction(settings, named_tableau(method), {0.5, 0.5}, 1.5 * expected[k]) / expected[k], 1.0,
          0.02)
          << method << k;
    }
  }
}

TEST(DgDimensions, TheLimitThatIsReportedIsWhereRunsBecomeUnstable) {
  const std::string settings = cube + "-dg_order 2 -dg_limiter none -ts_mdrk_type taylor4 ";
  const double limit = method_info(settings).cfl_limit;
  EXPECT_LT(limit, 0.95 * method_info(settings + "-domain 0,1 -dg_dissipation time_averaged").cfl_limit);
  const std::string noise =
      settings +
      "-equation advection -initial_q (x<dx&&y<dy&&z<dz) -da_grid_x 6 -ts_max_steps 3000 -advection_speed ";
  bool any_fails = false;
  for (const auto& [velocity, sum] : {std::pair{"1,1,1", 3.0}, {"1,1,0", 2.0}, {"3,1,1", 5.0 / 3}}) {
    EXPECT_EQ(complaint(concat(noise, velocity, " -cfl ", 0.98 * limit / sum)), "");
    any_fails = any_fails || !complaint(concat(noise, velocity, " -cfl ", 1.1 * limit / sum)).empty();
  }
  EXPECT_TRUE(any_fails);
}

}  // namespace
}  // namespace mdflux::test::dg_dimensions_test
