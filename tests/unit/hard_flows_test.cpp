// Flows on which solvers of this kind are known to fail.
#include <gmock/gmock.h>

#include <algorithm>
#include <complex>
#include <numbers>
#include <numeric>

#include "solve.hpp"
#include "support/text.hpp"
#include "time/tableau.hpp"

namespace mdflux::test::hard_flows_test {
namespace {

using testing::HasSubstr;

class HardFlow : public testing::TestWithParam<std::string> {
 protected:
  static Result run(const std::string& options) { return solve("-space " + GetParam() + " " + options); }
  static double convergence(const std::string& options, int cells, const std::string& variable) {
    return observed_order("-space " + GetParam() + " " + options, cells, variable, "l1");
  }
};

INSTANTIATE_TEST_SUITE_P(Schemes, HardFlow, testing::Values("weno", "dg"),
                         [](const auto& scheme) { return scheme.param; });

double mean(const Values& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

TEST_P(HardFlow, BlastWaveKeepsItsMassAndEnergyWithEveryMethod) {
  for (const std::string& method : method_names()) {
    const auto result = run("-problem blast_wave -da_grid_x 100 -ts_mdrk_type " + method);
    EXPECT_NEAR(mean(result.rows[0]), 1.0, 1e-13) << method;
    EXPECT_NEAR(mean(result.rows[2]) / ((100 + 0.008 + 10) / 0.4), 1.0, 1e-13) << method;
  }
}

TEST_P(HardFlow, TheLimiterReportsItsUseAndIsMissedWhenOff) {
  EXPECT_GT(run("-problem blast_wave").figures.limited_faces, 0);
  EXPECT_THAT(complaint("-problem dry_dam_break -positivity false -space " + GetParam()),
              HasSubstr("positivity off"));
}

TEST_P(HardFlow, LeblancConvergesToTheExactSolution) {
  EXPECT_GT(convergence("-problem leblanc", 800, "rho"), 0.7);
  EXPECT_GT(convergence("-problem leblanc", 800, "E"), 0.7);
}

TEST_P(HardFlow, VacuumStaysPositiveAndConverges) {
  for (const char* speeds : {"", "-riemann_left 7,-5,0.2 -riemann_right 7,5,0.2 -ts_max_time 0.1"}) {
    const auto options = concat("-problem double_rarefaction ", speeds);
    EXPECT_GT(std::ranges::min(run(options).rows[0]), 0.0);
    EXPECT_GT(convergence(options, 800, "rho"), 0.7);
  }
}

TEST_P(HardFlow, DryBedConvergesToRittersSolution) {
  for (const char* bed : {"0,0", "1e-12,0"}) {
    const auto options = concat("-problem dry_dam_break -riemann_right ", bed);
    const auto result = run(options);
    EXPECT_GE(std::ranges::min(result.rows[0]), 0.0);
    EXPECT_NEAR(mean(result.rows[0]), 0.5, 1e-12);
    EXPECT_LT(result.error("h"), 0.003);
    EXPECT_GT(convergence(options, 200, "h"), 0.8);
  }
}

TEST_P(HardFlow, NothingMovesWhereNoWaveHasSpeed) {
  for (const char* options :
       {"-equation burgers -initial_q 0", "-equation shallow_water -initial_h 0 -initial_u 0"}) {
    const auto result = run(concat(options, " -ts_max_time 1"));
    EXPECT_EQ(result.figures.time, 1.0);
    EXPECT_THAT(result.rows[0], testing::Each(0.0));
  }
}

TEST_P(HardFlow, BuckleyLeverettMovesThoughBothStatesHaveNoSpeed) {
  for (const char* variant : {"", "-weno_splitting local -dg_riemann hlle"}) {
    const auto result = run(concat(
        "-equation buckley_leverett -riemann_left 1 -riemann_right 0 -da_grid_x 200 -ts_max_time 0.2 ", variant));
    // The shock's height is 1/2, and its speed 3/2.
    const auto front =
        std::ranges::find_if(result.rows[0], [](double q) { return q < 0.25; }) - result.rows[0].begin();
    EXPECT_NEAR(result.x[front], 0.8, 0.015);
    EXPECT_LT(result.error("q"), 0.005);
  }
}

TEST_P(HardFlow, UnitsDoNotMatter) {
  // The units of the first variable, of length and of time.
  using Problem = std::string (*)(double, double, double);
  const std::vector<Problem> problems{
      [](double m, double x, double t) {
        return concat("-problem sod -riemann_left ", m, ",0,", m * x * x / t / t, " -riemann_right ", m / 8, ",0,",
                      m * x * x / t / t / 10);
      },
      [](double m, double x, double t) {
        return concat("-problem dam_break -riemann_left ", 3 * m, ",0 -riemann_right ", m,
                      ",0 -shallow_water_gravity ", x * x / t / t / m);
      },
      [](double m, double x, double t) {
        return concat("-equation advection -riemann_left ", m, " -riemann_right 0 -advection_speed ", x / t);
      }};
  for (const Problem problem : problems) {
    const auto scaled = [&](double m, double x, double t) {
      Values first =
          run(concat(problem(m, x, t), " -da_grid_x 80 -domain 0,", x, " -ts_max_time ", 0.2 * t)).rows[0];
      for (double& value : first) value /= m;
      return first;
    };
    const Values plain = scaled(1, 1, 1);
    for (const double s : {1e-10, 1e10}) {
      for (const auto& [m, x, t] : {std::array{s, 1.0, 1.0}, {1.0, s, s}, {1.0, s, 1.0}, {s, s, 1 / s}}) {
        EXPECT_LT(largest_difference(scaled(m, x, t), plain), 1e-9) << problem(m, x, t);
      }
    }
  }
}

TEST_P(HardFlow, SymmetricProblemsStaySymmetric) {
  for (const char* problem :
       {"-problem double_rarefaction -da_grid_x 101",
        "-problem double_rarefaction -da_grid_x 100 -weno_splitting local -dg_riemann hlle",
        "-problem blast_wave -domain -0.5,0.5 -initial_p abs(x)>0.4?1000:0.01 -da_grid_x 200",
        "-equation shallow_water -domain -1,1 -boundary wall -initial_h abs(x)<0.2 -initial_u 0 -ts_max_time 1"}) {
    const Values first = run(problem).rows[0];
    EXPECT_LT(largest_difference(first, {first.rbegin(), first.rend()}), 1e-12 * std::ranges::max(first))
        << problem;
  }
}

TEST_P(HardFlow, AFixedStepDividesTheEndTimeExactly) {
  for (const int steps : {65, 49, 3000}) {
    const auto result =
        run(concat("-problem advection_sine -da_grid_x 5 -ts_max_time 1 -ts_dt ", exact_text(1.0 / steps)));
    EXPECT_EQ(result.figures.steps, steps);
    EXPECT_EQ(result.figures.time, 1.0);
  }
}

TEST_P(HardFlow, ConservationHoldsThroughEveryBoundary) {
  for (const char* boundary : {"periodic", "outflow", "wall", "fixed"}) {
    for (const char* method : {"tdrk5", "taylor4", "ssptdrk4", "ssprk104"}) {
      EXPECT_LT(
          run(concat("-problem lax -da_grid_x 40 -ts_max_time 0.5 -boundary ", boundary, " -ts_mdrk_type ", method))
              .drift(),
          1e-13)
          << boundary << method;
    }
  }
}

TEST_P(HardFlow, AFixedBoundaryFeedsItsStateIn) {
  const auto result =
      run("-equation burgers -riemann_left 1 -riemann_right 0 -riemann_x 0.01 -boundary_left fixed -ts_max_time 1");
  EXPECT_NEAR(mean(result.rows[0]), 0.51, 2e-3);
}

TEST_P(HardFlow, AStepAboveCflMaxIsRetried) {
  // The fastest wave of Sod's problem nearly doubles its speed as the jump breaks.
  const auto cfl = GetParam() == "dg" ? 0.05 : 0.4;
  EXPECT_GT(run(concat("-problem sod -cfl ", cfl, " -cfl_max ", 1.05 * cfl)).figures.rejected_steps, 0);
  EXPECT_EQ(run(concat("-problem sod -cfl ", cfl, " -cfl_max ", 3 * cfl)).figures.rejected_steps, 0);
}

TEST(HardFlows, AStrongShockAlongTheGridStaysPlane) {
  // Cold gas, with a little noise, runs into a wall. A carbuncle would raise the flow along the shock to 0.1.
  const std::string gas =
      "-equation euler -boundary wall -initial_rho 1+1e-4*sin(1e3*floor(along)^2+7*floor(across)) -initial_p 1e-3 "
      "-ts_max_time 80 -weno_splitting local ";
  const std::string x =
      "-let_across x -let_along y -domain 0,24,0,6 -da_grid_x 24 -boundary_left fixed -initial_u 1";
  const std::string z =
      "-let_across z -let_along y -domain 0,5,0,6,0,24 -da_grid_x 5 -boundary_back fixed -initial_u 0 -initial_w 1";
  for (const std::string& box : {x, z, x + " -space dg -dg_order 3 -dg_riemann hlle"}) {
    const Values sideways = solve(gas + box).rows[2];
    EXPECT_LT(largest_difference(sideways, Values(sideways.size())), 2e-3) << box;
  }
}

TEST_P(HardFlow, AShearLayerGrowsAtItsLinearRate) {
  // McNally, Lyra and Passy's measure of the mode, over one wavelength. A spectral solution of the linearised
  // equations has it grow at the rate 2.94 from t = 0.6 to 1.
  const bool is_dg = GetParam() == "dg";
  const auto amplitude = [&](double time) {
    const Result result =
        run(concat("-problem kelvin_helmholtz -domain 0,0.5,0,1 -ts_max_time ", time,
                   is_dg ? " -da_grid_x 4 -da_grid_y 32" : " -da_grid_x 16 -da_grid_y 160 -weno_splitting local"));
    const Index columns = result.figures.grid[0];
    const Index lines = result.figures.grid[1];
    std::complex<double> sum;
    for (Index j = 0; j < lines; ++j) {
      const double y = (static_cast<double>(j) + 0.5) / static_cast<double>(lines);
      const double weight = std::exp(-4 * std::numbers::pi * std::abs(std::abs(y - 0.5) - 0.25));
      for (Index i = 0; i < columns; ++i) {
        sum += std::polar(weight, 4 * std::numbers::pi * result.x[i]) * result.rows[2][j * columns + i] /
               result.rows[0][j * columns + i];
      }
    }
    return std::abs(sum);
  };
  EXPECT_NEAR(std::log(amplitude(1.0) / amplitude(0.6)) / 0.4, 2.94, 0.15);
}

TEST(HardFlows, AStepThatFailsIsRetriedShorter) {
  // Without the limiter, the first full steps of a blast wave make the pressure negative.
  const auto result = solve("-problem blast_wave -positivity false -cfl_max 100");
  EXPECT_GT(result.figures.rejected_steps, 0);
  EXPECT_EQ(result.figures.status, "finished");
}

TEST(HardFlows, WenoWeightsKeepAJumpFreeOfOscillations) {
  const std::string square = "-problem advection_sine -initial_q abs(x)<0.5 ";
  for (const char* weights : {"z", "js", "z -weno_power 1", "js -weno_power 3", "z -weno_epsilon 1e-100"}) {
    EXPECT_LT(total_variation(solve(concat(square, "-weno_weights ", weights)).rows[0]), 2.05) << weights;
  }
  EXPECT_GT(total_variation(solve(square + "-weno_weights linear").rows[0]), 2.4);
  EXPECT_GT(total_variation(solve(square + "-weno_epsilon 1e3").rows[0]), 2.4);
}

TEST(HardFlows, TheWeightsWithoutDivisionAgreeWithTheGeneralOnes) {
  for (const char* weights : {"z -weno_power 1", "z -weno_power 2", "js -weno_power 2"}) {
    const std::string lax = concat("-problem lax -weno_weights ", weights);
    EXPECT_LT(largest_difference(solve(lax).rows[0], solve(lax + ".000000000001").rows[0]), 1e-9);
  }
}

}  // namespace
}  // namespace mdflux::test::hard_flows_test
