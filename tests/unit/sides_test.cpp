// Long, quiet runs beside every kind of side, and the budget that shows what crossed them.
#include <gmock/gmock.h>

#include "random.hpp"
#include "solve.hpp"

namespace mdflux::test {
namespace {

const std::string still_water = "-equation shallow_water -shallow_water_gravity 9.81 -initial_u 0 ";
const std::string air_under_gravity = "-equation euler -initial_u 0 -source_rho_u -rho -source_E -rho_u ";
const std::vector<std::string> cheap_schemes{"-space weno ", "-space dg -dg_order 3 "};

double amount(const Result& result, int variable, const std::string& name) {
  const auto& amounts = result.figures.budget.at(variable).amounts;
  return std::map(amounts.begin(), amounts.end()).at(name);
}

double largest_of(const Result& result, const std::function<double(std::size_t cell)>& quantity) {
  double largest = 0.0;
  for (std::size_t i = 0; i < result.rows[0].size(); ++i) largest = std::max(largest, std::abs(quantity(i)));
  return largest;
}

double highest_level(const Result& lake) {
  const Values& bed = lake.rows[lake.figures.budget.size()];
  return largest_of(lake, [&](std::size_t i) { return lake.rows[0][i] + bed[i]; });
}

std::string rubble(Random& random, const std::string& along) {
  return concat("-bathymetry \"-1 + ", random.decades(-2, -0.05), "*sin(", random.uniform(100, 900), "*", along,
                "^2 + 1)\" ");
}

TEST(QuietSides, RandomRoughLakesStayLevelForAHundredCrossings) {
  Random random(19);
  for (int k = 0; k < random_cases(3); ++k) {
    const std::string lake = still_water + cheap_schemes[k % 3 / 2] + rubble(random, "floor(x)") +
                             "-domain 0,16 -da_grid_x 16 -initial_h 1e-3*exp(-(x-7)^2/4)-b -ts_max_time 510 ";
    for (const char* side : {"wall", "outflow", "fixed", "given -boundary_hu 0", "given -boundary_h 0-b"})
      EXPECT_LT(highest_level(solve(lake + "-boundary " + side)), 1e-3) << lake << side;
  }
}

TEST(QuietSides, ARoughLakeLetsItsRippleOutInTwoDimensions) {
  Random random(20);
  const std::string lake = still_water + rubble(random, "(floor(x) + 17*floor(y))") +
                           "-domain 0,10,0,10 -da_grid_x 10 -initial_h 1e-3*exp(-((x-4)^2+(y-5)^2)/4)-b "
                           "-boundary outflow -boundary_top x<5?wall:fixed -ts_max_time ";
  // Over rubble the ripple leaves a faint steady current, which nothing damps.
  const double left_over = highest_level(solve(lake + "100"));
  EXPECT_LT(left_over, 1e-5) << lake;
  EXPECT_LT(highest_level(solve(lake + "1000")), 1.05 * left_over) << lake;
}

TEST(QuietSides, RandomLakesWithShoresStayAtAGivenLevelInTwoDimensions) {
  Random random(22);
  for (int k = 0; k < random_cases(2); ++k) {
    const std::string lake = concat(
        still_water, cheap_schemes[k % 2], "-bathymetry \"-1 + ", k % 2 == 0 ? 0.9 : 1.3, "*sin(",
        random.uniform(2, 4), "*x + ", random.uniform(0, 6), ")*sin(", random.uniform(2, 4),
        "*y + x)\" -domain 0,6,0,6 -da_grid_x 6 ",
        "-initial_h max(0,1e-3*exp(-(x-3)^2-(y-2)^2)-b) -ts_max_time 190 -boundary given -boundary_h max(0,-b) ");
    for (const char* more : {"", "-boundary_u 0 -boundary_v 0"}) {
      const Result end = solve(lake + more);
      EXPECT_LT(largest_of(end, [&](std::size_t i) { return std::hypot(end.rows[1][i], end.rows[2][i]); }), 1e-3)
          << lake << more;
    }
  }
}

TEST(QuietSides, AStepBesideAnOpenSideDoesNotFeedOnItsReflection) {
  for (const std::string& scheme : both_schemes) {
    const Result lake = solve(still_water + scheme +
                              "-domain 0,400 -da_grid_x 40 -bathymetry x<10?-15:-1 -boundary outflow "
                              "-initial_h 1e-3*exp(-(x-120)^2/900)-b -ts_max_time 300");
    EXPECT_LT(highest_level(lake), 1e-4) << scheme;
  }
}

TEST(QuietSides, RandomAtmospheresKeepTheirMassAndTemperatureForAHundredCrossings) {
  Random random(21);
  for (int k = 0; k < random_cases(3); ++k) {
    const double lapse = random.uniform(-0.28, 0.3);  // From adiabatic to an inversion.
    const std::string air = concat(
        air_under_gravity, cheap_schemes[k % 3 / 2], "-let_warmth 1+", lapse, "*x -let_rest warmth^(-1/", lapse,
        ") -initial_rho rest/warmth -initial_p rest*(1+1e-4*exp(-30*(x-.5)^2)) -da_grid_x 20 ", "-ts_max_time 85 ");
    for (const char* sides : {"wall", "outflow", "fixed", "wall -boundary_right outflow",
                              "wall -boundary_right given -boundary_p rest", "given -boundary_u 0"}) {
      const Result end = solve(air + "-boundary " + sides);
      const auto warming = [&](std::size_t i) {
        return 0.4 * end.rows[2][i] / end.rows[0][i] - 1 - lapse * end.x[i];
      };
      EXPECT_LT(largest_of(end, warming), 2e-3) << air << sides;
      EXPECT_NEAR(amount(end, 0, "final") / amount(end, 0, "initial"), 1.0, 1e-3) << air << sides;
    }
  }
}

TEST(QuietSides, GasThatStartsOutOfBalanceSettlesUnderAnOpenTopOrFallsFreely) {
  for (const std::string& scheme : cheap_schemes) {
    const std::string gas =
        air_under_gravity + scheme + "-initial_rho 1 -initial_p 1 -da_grid_x 20 -boundary outflow ";
    const Result falling = solve(gas + "-ts_max_time 3");
    EXPECT_LT(largest_of(falling, [&](std::size_t i) { return falling.rows[1][i] + 3.0; }), 1e-12) << scheme;
    // An adiabatic column whose top keeps the first state holds this much.
    const double settled = std::pow(1.0 + 1.0 / 3.5, 3.5) - 1.0;
    EXPECT_NEAR(amount(solve(gas + "-boundary_left wall -ts_max_time 100"), 0, "final"), settled, 0.1) << scheme;
  }
}

TEST(QuietSides, WallsUnderGravityKeepTheSchemesOrder) {
  const std::string air = air_under_gravity + "-initial_rho exp(-x) -initial_p exp(-x) -boundary wall ";
  EXPECT_GT(observed_order(air + "-exact_rho_u 0 -ts_max_time 0.25", 25, "rho_u", "linf"), 4.0);
}

TEST(QuietSides, AnAtmosphereRestsAlongAnyAxisOfABox) {
  const Result end = solve(
      "-equation euler -domain 0,1,0,1,0,2 -da_grid_x 6 -initial_rho exp(-z) -initial_p exp(-z) -initial_u 0 "
      "-source_rho_w -rho -source_E -rho_w -boundary wall -boundary_front outflow -ts_max_time 10");
  EXPECT_LT(largest_of(end, [&](std::size_t i) { return 0.4 * end.rows[4][i] / end.rows[0][i] - 1; }), 1e-3);
  EXPECT_NEAR(amount(end, 0, "final") / amount(end, 0, "initial"), 1.0, 1e-4);
}

TEST(QuietSides, AirFarFromAThermalKeepsItsPotentialTemperature) {
  const Result end = solve("-problem thermal -da_grid_x 20 -ts_max_time 100");
  for (std::size_t i = 380; i < 400; ++i) {
    const double p = 0.4 * end.rows[3][i];
    EXPECT_NEAR(p / (287 * end.rows[0][i]) * std::pow(1e5 / p, 1 / 3.5), 300.0, 0.02);
  }
}

TEST(QuietSides, DgKeepsTheGroundUnderAThermalAsItWas) {
  const Result end = solve("-problem thermal -space dg -da_grid_x 5 -ts_max_time 180");
  const Result start = solve("-problem thermal -space dg -da_grid_x 5 -ts_max_steps 0");
  for (std::size_t row = 0; row < end.rows.size(); row += 4) {
    for (std::size_t i = 0; i < 5; ++i) EXPECT_NEAR(end.rows[row][i], start.rows[row][i], 3e-4) << row;
  }
}

TEST(Rivers, LeaveThroughAnOutflowSideAtManningsDepth) {
  for (const std::string& scheme : cheap_schemes) {
    const Result river = solve(still_water + scheme +
                               "-domain 0,2000 -da_grid_x 25 -bathymetry -.001*x -initial_h 1 -ts_max_time 20000 "
                               "-shallow_water_manning .03 -boundary_left given -boundary_left_hu 1.054 "
                               "-boundary_right outflow");
    EXPECT_LT(largest_of(river, [&](std::size_t i) { return river.rows[0][i] - 1.0; }), 1e-3) << scheme;
  }
}

TEST(Rivers, LeaveAtTheMeanSlopeOfARoughBed) {
  for (const std::string& scheme : cheap_schemes) {
    for (const char* ripples : {".01", ".05", ".2"}) {
      const Result river = solve(
          concat(still_water, scheme, "-domain 0,2000 -da_grid_x 50 -bathymetry ", ripples, "*sin(x/23)-.001*x ",
                 "-initial_h 1 -ts_max_time 10000 -shallow_water_manning .03 -boundary_left given ",
                 "-boundary_left_hu 1.054 -boundary_right outflow"));
      const auto above_normal = [&](std::size_t i) {
        return river.rows[0][i] + river.rows[2][i] + .001 * river.x[i] - 1;
      };
      EXPECT_LT(largest_of(river, above_normal), 0.02 + 0.4 * std::stod(ripples)) << scheme << ripples;
    }
  }
}

TEST(Rivers, AGivenDischargeIsDeliveredOntoWaterOrDryLand) {
  const std::string basin = still_water + "-domain 0,80,0,80 -da_grid_x 8 -bathymetry 0 -boundary wall " +
                            "-boundary_left abs(y-45)<5?given:wall -ts_max_time 30 ";
  for (const std::string& scheme : cheap_schemes) {
    for (const char* start : {"-initial_h 3 ", "-initial_h 0 "}) {
      for (const auto& [discharge, volume] : {std::pair{"1", 300.0}, {"(t/30)^2", 100.0}, {"y<43?2:0", 180.0}}) {
        const Result end = solve(basin + scheme + start + "-boundary_left_hu " + discharge);
        EXPECT_NEAR(amount(end, 0, "final") - amount(end, 0, "initial"), volume, 1e-6)
            << scheme << start << discharge;
      }
    }
  }
}

TEST(Rivers, GasTooEntersAtItsGivenMassFlux) {
  const Result end = solve(
      "-equation euler -initial_rho 1 -initial_u 0 -initial_p 1 -boundary_left wall -boundary_right given "
      "-boundary_rho_u -0.1 -da_grid_x 20 -ts_max_time 2");
  EXPECT_NEAR(amount(end, 0, "final"), 1.2, 1e-12);
}

TEST(Sinks, EmptyACellAndTakeNoMore) {
  for (const std::string& scheme : cheap_schemes) {
    for (const char* more : {"-source_h h>0?-1e-5:0", "-source_h -1e-5 -bathymetry 0"}) {
      const Result end =
          solve(still_water + scheme + "-domain 0,100 -da_grid_x 10 -initial_h .01 -ts_max_time 2000 " + more);
      EXPECT_EQ(amount(end, 0, "final"), 0.0) << scheme << more;
      EXPECT_NEAR(amount(end, 0, "source"), -1.0, 1e-13) << scheme << more;
    }
  }
}

TEST(Budget, BalancesToRoundingWithEveryKindOfMethod) {
  const std::string flow =
      "-equation euler -domain 0,1,0,1 -da_grid_x 16 -initial_rho 1+x*y -initial_u .3 -initial_v -.2 -initial_p 1 "
      "-source_rho_v -rho -source_E -rho_v -source_rho .1*t -boundary outflow -boundary_bottom wall "
      "-boundary_left given -boundary_left_u .3+t -ts_max_time 0.2 ";
  for (const std::string& scheme : cheap_schemes) {
    for (const char* method : {"", "-ts_mdrk_type ssprk3", "-ts_mdrk_type tdrk5 -halo step"}) {
      const Result end = solve(flow + scheme + method);
      for (const auto& [variable, amounts] : end.figures.budget) {
        double excess = 0.0;
        for (const auto& [name, value] : amounts) excess += name == "final" ? -value : value;
        EXPECT_NEAR(excess, 0.0, 1e-14) << scheme << method << " " << variable;
      }
      EXPECT_NEAR(amount(end, 0, "source"), 0.002, 1e-15);
      EXPECT_EQ(amount(end, 0, "bottom"), 0.0);
      EXPECT_EQ(amount(end, 3, "bottom"), 0.0);
    }
  }
  EXPECT_LT(solve(flow + "-ts_type rk").drift(), 1e-14);
}

TEST(Budget, GivesTheWeightOfTheAirOnTheGround) {
  const Result end =
      solve(air_under_gravity + "-initial_rho exp(-x) -initial_p exp(-x) -boundary wall -ts_max_time 2");
  EXPECT_NEAR(amount(end, 1, "left"), 2.0, 1e-4);
  EXPECT_NEAR(amount(end, 1, "right"), -2.0 / std::numbers::e, 1e-4);
}

}  // namespace
}  // namespace mdflux::test
