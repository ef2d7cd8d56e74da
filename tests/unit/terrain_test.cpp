// Shallow water over a bed.
#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>
#include <numeric>

#include "random.hpp"
#include "solve.hpp"
#include "support/text.hpp"
#include "time/tableau.hpp"

namespace mdflux::test::terrain_test {
namespace {

const std::string water = "-equation shallow_water -shallow_water_gravity 9.81 -initial_u 0 ";
const std::string bump = " -domain 0,25 -bathymetry max(0,0.2-0.05*(x-10)^2) ";
/// Blocks of random heights from 0 to 1.
const std::string rubble =
    " -let_noise 43758.5*sin(12.9*floor(0.7*x)+78.2*floor(0.6*y)) -let_rubble noise-floor(noise) ";

double largest(const Values& values) { return largest_difference(values, Values(values.size())); }

/// WENO's value at the centre of each three cells, or DG's mean over them.
Values coarsened(const Values& fine, bool means) {
  Values coarse;
  for (std::size_t i = 0; i < fine.size(); i += 3)
    coarse.push_back(means ? (fine[i] + fine[i + 1] + fine[i + 2]) / 3 : fine[i + 1]);
  return coarse;
}

double mean_difference(const Values& a, const Values& b) {
  const auto distance = [](double x, double y) { return std::abs(x - y); };
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0, std::plus{}, distance) /
         static_cast<double>(a.size());
}

TEST(Terrain, TheInverseCubeRootIsRightToRounding) {
  Random random(1);
  for (int k = 0; k < 1000; ++k) {
    const double x = random.decades(-100, 100);
    EXPECT_NEAR(inverse_cube_root(x)[0] * std::cbrt(x), 1.0, 1e-15) << x;
  }
}

TEST(Terrain, ALakeStaysAtRest) {
  const std::string plane = " -domain 0,25,0,20 -da_grid_x 24 ";
  const std::vector<std::string> lakes{
      bump + "-let_still 0.5",
      bump + "-let_still 0.1",
      bump + "-let_still 0.5 -bathymetry x>9.93?0.49:0",
      bump + "-let_still 1000.1 -bathymetry 1000+sin(x)/5",
      bump + "-let_still 1 -bathymetry x/50 -boundary given -boundary_left_hu 0 -boundary_right_h still-b",
      plane + rubble + "-let_still 0.7 -bathymetry rubble",
      plane + "-let_still 0.3 -bathymetry sin(x/2)*cos(y/3) -boundary outflow -shallow_water_manning 0.03"};
  std::size_t turn = 0;
  for (const std::string& lake : lakes) {
    for (const char* space :
         {"-space weno", "-weno_splitting local", "-space dg", "-space dg -dg_order 2 -dg_riemann hlle"}) {
      const std::string options =
          concat(water, "-boundary wall -da_grid_x 60 -initial_h max(0,still-b) ", lake, " ", space,
                 " -ts_mdrk_type ", method_names()[turn++ % method_names().size()]);
      const Result start = solve(options + " -ts_max_steps 1");
      const Result end = solve(options + " -ts_max_steps 60");
      EXPECT_LT(largest(end.rows[1]), 1e-12) << options;
      EXPECT_LT(largest_difference(end.rows[0], start.rows[0]), 1e-12) << options;
    }
  }
}

TEST(Terrain, SmoothFlowKeepsItsOrder) {
  // Xing and Shu's problem. An independent code's meshes of 150 and 450 cells differ by 4.0e-5.
  const std::string flow = water +
                           "-bathymetry sin(pi*x)^2 -let_depth 5+exp(cos(2*pi*x)) -initial_h depth -ts_max_time "
                           "0.1 -initial_u sin(cos(2*pi*x))/depth ";
  const auto differences = [&](const std::string& options, int cells) {
    const bool is_dg = options.starts_with("-space dg");
    const auto depth = [&](int count) { return solve(concat(flow, options, " -da_grid_x ", count)).rows[0]; };
    const Values middle = depth(3 * cells);
    return std::pair(mean_difference(depth(cells), coarsened(middle, is_dg)),
                     mean_difference(middle, coarsened(depth(9 * cells), is_dg)));
  };
  EXPECT_NEAR(differences("", 150).first, 4.0e-5, 1e-6);
  for (const char* options :
       {"", "-ts_mdrk_type taylor4", "-ts_mdrk_type rk4", "-shallow_water_manning 0.5 -initial_u 2"}) {
    const auto [coarse, fine] = differences(options, 150);
    EXPECT_GT(coarse / fine, std::pow(3.0, 4.0)) << options;
  }
  for (const char* options :
       {"-space dg", "-space dg -dg_riemann hlle -ts_mdrk_type taylor4 -shallow_water_manning 0.5 -initial_u 2"}) {
    const auto [coarse, fine] = differences(concat(options, " -dg_limiter none"), 60);
    EXPECT_GT(coarse / fine, std::pow(3.0, 3.7)) << options;
  }
}

TEST(Terrain, AnObliqueFlowConvergesInTwoDimensions) {
  // A steady flow along the diagonal: the bed is what Bernoulli's law asks for this depth.
  const std::string flow =
      water +
      "-domain 0,1,0,1 -let_depth 2+0.2*sin(2*pi*(x+y)) -bathymetry -depth-1/(9.81*depth^2) "
      "-initial_h depth -initial_u 1/depth -initial_v 1/depth -exact_h depth -ts_max_time 0.05 ";
  EXPECT_GT(observed_order(flow, 32, "h"), 3.8);
  EXPECT_GT(observed_order(flow + "-space dg -dg_limiter none", 8, "h"), 3.7);
}

TEST(Terrain, SubcriticalFlowKeepsItsEnergy) {
  const Result result = solve(
      water + bump +
      "-initial_h 2-b -boundary given -boundary_left_hu 4.42 -boundary_right_h 2 -ts_max_time 200 -da_grid_x 200");
  Values exact = result.rows[0];
  for (std::size_t i = 0; i < exact.size(); ++i) {
    for (int round = 0; round < 99; ++round)
      exact[i] = 2.0 + 4.42 * 4.42 * (0.25 - 1.0 / (exact[i] * exact[i])) / (2 * 9.81) - result.rows[2][i];
  }
  EXPECT_LT(mean_difference(result.rows[0], exact), 4.5e-5);
}

TEST(Terrain, AJumpStandsBehindTheBump) {
  for (const char* space : {"-space weno", "-space dg -dg_order 2"}) {
    const Result result = solve(concat("-problem bump_shock ", space));
    Values rise(result.x.size());
    std::adjacent_difference(result.rows[0].begin(), result.rows[0].end(), rise.begin());
    EXPECT_NEAR(result.x[std::max_element(rise.begin() + 1, rise.end()) - rise.begin()] - 0.0625, 11.666, 0.125)
        << space;
  }
}

TEST(Terrain, NothingMovesAheadOfAWave) {
  const Result result = solve("-problem lake_perturbation -da_grid_x 100 -ts_max_time 0.12");
  double ahead = 0.0;
  for (std::size_t i = 0; i < result.rows[1].size(); ++i)
    ahead = std::max(ahead, result.x[i % 100] > 1.2 ? std::abs(result.rows[1][i]) : 0.0);
  EXPECT_LT(ahead, 1e-13);
  EXPECT_GT(largest(result.rows[1]), 1e-2);
}

TEST(Terrain, ThackersBowlKeepsItsShapeAndItsStep) {
  const double volume = 0.05 * std::numbers::pi;
  const Result result = solve("-problem thacker");
  EXPECT_LT(result.error("h") / volume, 0.03);
  EXPECT_LT(result.drift(), 1e-12);
  EXPECT_GE(std::ranges::min(result.rows[0]), 0.0);
  // The exact solution's fastest wave, 1.69, would take 1420 steps.
  EXPECT_LT(result.figures.steps + result.figures.rejected_steps, 1500);

  const Result dg = solve("-problem thacker -space dg -dg_order 2 -da_grid_x 40 -ts_max_time 4.5");
  EXPECT_LT(dg.error("h") / volume, 0.05);
  EXPECT_LT(dg.figures.steps, 800);
}

TEST(Terrain, ASolitaryWaveRunsUpAsSynolakisFound) {
  // A wave of height 0.0185 on a beach of 1 in 19.85 is highest at about t = 55.
  const std::string beach =
      "-equation shallow_water -domain -5,95 -boundary outflow -bathymetry max(-1,-x/19.85) -let_k "
      "sqrt(0.75*0.0185) "
      "-let_wave 0.0185/cosh(k*(x-19.85)-acosh(sqrt(20)))^2 -initial_h max(0,wave-b) -initial_u -wave -ts_max_time "
      "55.5 ";
  for (const char* space : {"-da_grid_x 2000", "-space dg -dg_order 3 -da_grid_x 1500"}) {
    const Result result = solve(beach + space);
    const auto shore =
        std::ranges::find_if(result.rows[0], [](double h) { return h > 1e-4; }) - result.rows[0].begin();
    EXPECT_NEAR(
        (result.rows[0][shore] + result.rows[2][shore]) / (2.831 * std::sqrt(19.85) * std::pow(0.0185, 1.25)), 1.0,
        0.05)
        << space;
  }
}

TEST(Terrain, FrictionGivesTheNormalDepth) {
  // A river, and two sheets far thinner than the bed's fall across a cell, in which friction is stiff.
  for (const auto& [slope, discharge, n, length] :
       {std::array{0.001, 2.0, 0.03, 500.0}, {0.01, 1e-3, 0.05, 100.0}, {0.1, 1e-4, 0.1, 100.0}}) {
    const double depth = std::pow(n * discharge / std::sqrt(slope), 0.6);
    for (const char* space : {"-space weno", "-ts_mdrk_type ssprk3", "-space dg -dg_order 2"}) {
      const Result result = solve(concat(water, space, " -da_grid_x 20 -domain 0,", length, " -bathymetry -x*",
                                         slope, " -shallow_water_manning ", n, " -initial_h ", 0.5 * depth,
                                         " -boundary given -boundary_left_hu ", discharge, " -boundary_right_h ",
                                         exact_text(depth), " -ts_max_time 5000"));
      EXPECT_LT(largest_difference(result.rows[0], Values(20, depth)), 1e-5 * depth) << space << " " << slope;
    }
  }
}

TEST(Terrain, RainOnADryHillsideRunsOff) {
  // In the end each place carries all the rain above it, in a sheet far thinner than the bed's fall across a cell.
  const std::string hill = water +
                           "-initial_h 0 -source_h 1e-5 -shallow_water_manning 0.03 -boundary wall "
                           "-ts_max_time 2500 ";
  const std::string line = "-let_s x -domain 0,200 -da_grid_x 20 -boundary_right outflow ";
  const std::string plane = "-let_s y -domain 0,100,0,200 -da_grid_x 2 -da_grid_y 20 -boundary_top outflow ";
  for (const char* bed : {"-0.01*s", "-0.02*s+0.3*sin(s/25)", "-0.02*s+0.015*sin(s)"}) {
    for (const std::string& space : {line, line + "-space dg", plane + "-space dg -dg_order 2"}) {
      const bool is_plane = space.starts_with(plane);
      const Result result = solve(concat(hill, space, " -bathymetry ", bed));
      for (std::size_t i = 4; i < 15; ++i) {
        const double rain_above = 1e-4 * (static_cast<double>(i) + 0.5);
        EXPECT_NEAR((is_plane ? result.rows[2][2 * i] : result.rows[1][i]) / rain_above, 1.0, 0.04)
            << space << " " << bed << " " << i;
      }
    }
  }
}

TEST(Terrain, ALeveeWithSlopingFacesIsABroadCrestedWeir) {
  const Result result = solve(water +
                              "-domain 0,160 -da_grid_x 128 -bathymetry max(0,min(2,(40-abs(x-100))/10)) "
                              "-initial_h x<80?2.15-b:0 -boundary_left given -boundary_left_hu 0.1 "
                              "-boundary_right outflow -ts_max_time 300");
  EXPECT_NEAR(result.rows[0][20] - 2.0, 1.5 * std::cbrt(0.1 * 0.1 / 9.81), 0.004);
}

TEST(Terrain, PetscsMethodsLeaveTheBedAsItIs) {
  for (const std::string& space : both_schemes) {
    const std::string flow = concat(water, space, "-bathymetry sin(2*pi*x)/7 -initial_h 1 -da_grid_x 30 ",
                                    "-dg_limiter none -positivity false -ts_type ssp -ts_ssp_type rk104");
    EXPECT_EQ(solve(flow + " -ts_max_steps 30").rows[2], solve(flow + " -ts_max_time 1 -ts_max_steps 0").rows[2]);
  }
}

TEST(Terrain, FrictionSlowsAFlowAndNeverReversesIt) {
  for (const std::string& method : method_names()) {
    const auto velocity = [&](double depth, const std::string& until) {
      return solve(concat(water, "-domain 0,100 -da_grid_x 20 -shallow_water_manning 0.05 -initial_u 1 -initial_h ",
                          depth, until, " -ts_mdrk_type ", method))
                 .rows[1][0] /
             depth;
    };
    EXPECT_NEAR(velocity(1.0, " -ts_max_time 20"), 1.0 / (1.0 + 9.81 * 0.05 * 0.05 * 20), 1e-5) << method;
    for (const double depth : {1e-1, 1e-3, 1e-9}) {
      const double after_a_step = velocity(depth, " -ts_max_steps 1");
      EXPECT_GE(after_a_step, 0.0) << method << " " << depth;
      EXPECT_LT(after_a_step, depth < 0.01 ? 0.5 : 1.0) << method << " " << depth;
    }
  }
}

TEST(Terrain, RandomFloodsLoseEnergyAndKeepTheirWater) {
  for (int seed = 0; seed < random_cases(40); ++seed) {
    Random random(seed);
    const double height = random.decades(-1.5, 1);
    const bool is_plane = random.chance(0.3);
    const std::string options = concat(
        water, "-boundary wall -ts_max_steps 2000 -let_height ", height,
        is_plane ? " -domain 0,20,0,15 -da_grid_x 16 -let_across y" : " -domain 0,20 -da_grid_x 60 -let_across 0",
        " -let_noise 43758.5*sin(12.9*floor(x)+78.2*floor(across)) -bathymetry height*",
        random.pick<std::string>({"sin(x)*cos(across)", "(noise-floor(noise))", "(x+across)/5", "floor(x/3)/4"}),
        " -initial_h ",
        random.pick<std::string>(
            {"x+across<10?1:0", "max(0,(x<7?height+0.5:0.3*height)-b)", "abs(x-15)<3?0.3:1e-5"}),
        " -shallow_water_manning ", random.pick<double>({0.0, 0.03}), " -ts_mdrk_type ",
        random.pick<std::string>({"tdrk4", "tdrk5", "taylor4", "ssptdrk3", "rk4", "ssprk104"}), " ",
        random.pick<std::string>({"-space weno", "-weno_splitting local", "-space dg -dg_order 3"}));
    const auto energy = [&](const Result& result) {
      const Values& bed = result.rows[is_plane ? 3 : 2];
      double sum = 0.0;
      for (std::size_t i = 0; i < bed.size(); ++i) {
        const double h = result.rows[0][i];
        const double discharge = std::hypot(result.rows[1][i], is_plane ? result.rows[2][i] : 0.0);
        sum += 9.81 * h * (0.5 * h + bed[i] + height) + (h > 0.0 ? 0.5 * discharge * discharge / h : 0.0);
      }
      return sum;
    };
    const Result end = solve(options + " -ts_max_time 4");
    EXPECT_EQ(end.figures.status, "finished") << options;
    EXPECT_GE(std::ranges::min(end.rows[0]), 0.0) << options;
    EXPECT_LT(end.figures.conservation_drift.at("h"), 1e-13) << options;
    const Result start = solve(options + " -ts_max_time 1e-9");
    // Level water on a steep slope may end before its dam. It is then a lake, and has no energy to lose.
    const bool may_be_lake = options.find("/5 -initial_h max") != std::string::npos && height > 1.0;
    if (may_be_lake && largest_difference(start.rows[0], end.rows[0]) < 1e-12) continue;
    EXPECT_LT(energy(end), energy(start)) << options;
  }
}

}  // namespace
}  // namespace mdflux::test::terrain_test
