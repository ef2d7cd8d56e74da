// Solids: against walls and exact solutions, over long quiet runs, and beside every other feature.
#include <gmock/gmock.h>

#include <numbers>

#include "random.hpp"
#include "solve.hpp"

namespace mdflux::test::solids_test {
namespace {

using testing::HasSubstr;

double amount(const Result& result, int variable, const std::string& route) {
  const auto& amounts = result.figures.budget.at(variable).amounts;
  return std::ranges::find(amounts, route, &std::pair<std::string, double>::first)->second;
}

/// One row's values in a box of cells.
Values part(const Result& result, int row, const Box& cells) {
  const std::vector<std::int64_t>& grid = result.figures.grid;
  const Box all{{}, {grid[0], grid[1], grid.size() > 2 ? grid[2] : 1}};
  Values values;
  cells.for_each_cell([&](const Cell& cell) { values.push_back(result.rows[row][number_in(all, cell)]); });
  return values;
}

double largest(const Values& values) { return largest_difference(values, Values(values.size())); }

const std::string blast =
    "-equation euler -initial_rho 1+0.3*sin(5*x+2*y) -initial_u 0.3*cos(3*y) -initial_v 0.2*x "
    "-initial_p (x-0.4)^2+(y-0.3)^2<0.04?5:1 -boundary wall ";
const std::string hump =
    "-equation shallow_water -initial_h (x-0.4)^2+(y-0.3)^2<0.04?2:1 -initial_u y -boundary wall ";

TEST(Solids, ThatFollowTheGridGiveTheBitsOfWalls) {
  const std::string dye = "-tracers a -initial_a x<0.5 ";
  const std::string dg = "-space dg -dg_order 2 ";
  for (const std::string& flow :
       {blast, blast + "-preset shocks", blast + "-weno_splitting local", blast + "-ts_mdrk_type taylor4",
        blast + "-ts_type rk -positivity false", blast + dye, concat(blast, dye, dg), hump, hump + dye}) {
    const std::string run = flow + " -ts_dt 0.002 -ts_max_time 0.3 ";
    const Result walled = solve(run + "-domain 0,1,0,1 -da_grid_x 16");
    const Result carved =
        solve(run + "-domain -0.25,1.5,-0.0625,1.125 -da_grid_x 28 -solid min(min(x,1-x),min(y,1-y))");
    for (int row = 0; row < std::ssize(walled.rows); ++row)
      EXPECT_LE(largest_difference(walled.rows[row], part(carved, row, {{4, 1, 0}, {20, 17, 1}})), 1e-13) << flow;
    EXPECT_NEAR(amount(carved, 1, "solid"), amount(walled, 1, "left") + amount(walled, 1, "right"), 1e-13) << flow;
  }
}

TEST(Solids, DoSoInThreeDimensions) {
  for (const std::string scheme : {"-weno_splitting local", "-space dg -dg_order 2"}) {
    const std::string run = concat(blast, "-initial_w x*z -ts_dt 0.002 -ts_max_time 0.1 ", scheme);
    const Result walled = solve(run + " -domain 0,1,0,1,0,1 -da_grid_x 8");
    const Result carved =
        solve(run + " -domain -0.25,1,0,1.25,-0.25,1.25 -da_grid_x 10 -solid min(min(x,1-y),z*(1-z))");
    EXPECT_LE(largest_difference(walled.rows[3], part(carved, 3, {{2, 0, 2}, {10, 8, 10}})), 1e-13) << scheme;
  }
}

TEST(Solids, AWallOfOneCellHoldsAndAGapOfOneCellPasses) {
  const std::string gas =
      "-equation euler -initial_rho 1 -initial_u 0 -initial_p x+y<0.48?1000:1 -ts_max_time 0.05 ";
  const std::string water = "-equation shallow_water -initial_u 0 -initial_h x+y<0.48?9:0.1 -ts_max_time 0.6 ";
  for (const std::string& flow :
       {gas, gas + "-preset turbulence", gas + "-euler_viscosity 0.01", water, gas + "-space dg -dg_order 2",
        water + "-bathymetry 0", water + "-bathymetry 0 -space dg -dg_order 2"}) {
    const std::string run = flow + " -domain 0,1,0,1 -da_grid_x 20 -boundary wall -solid ";
    const Box beyond{{11, 0, 0}, {20, 20, 1}};
    EXPECT_LT(largest(part(solve(run + "abs(x-0.525)-0.025"), 1, beyond)), 1e-11) << flow;
    const Result pierced = solve(run + "max(abs(x-0.525)-0.025,0.025-abs(y-0.525))");
    EXPECT_GT(std::ranges::max(part(pierced, 1, beyond)), 0.1) << flow;
    EXPECT_EQ(amount(pierced, 0, "solid"), 0.0) << flow;
    // Its cells touch only at their corners.
    const Result diagonal = solve(run + "abs(x+y-1)-0.02");
    EXPECT_LT(largest(part(diagonal, 1, {{11, 10, 0}, {20, 20, 1}})), 1e-11) << flow;
  }
}

TEST(Solids, TurnAFlowThroughTheExactObliqueShock) {
  for (const auto& [scheme, cells] : {std::pair("-preset shocks", 90), std::pair("-space dg -dg_order 2", 48)}) {
    const Result result =
        solve(concat("-equation euler -domain 0,1.5,0,1 -initial_rho 1.4 -initial_u 3 -initial_p 1 -boundary "
                     "outflow -boundary_left "
                     "fixed -boundary_bottom wall -solid y-(x-0.3)*tan(pi/12) -ts_max_time 0.9 -da_grid_x ",
                     cells, " ", scheme));
    const double dx = 1.5 / cells;
    const double behind = 1.4 * 2.0324;  // By the jump conditions, for a shock at 32.24°.
    const auto height_of_shock = [&, cells = cells, scheme = scheme](Index column) {
      const Values density = part(result, 0, {{column, 0, 0}, {column + 1, cells * 2 / 3, 1}});
      auto below = density.end() - 1;
      while (*below < 0.5 * (1.4 + behind)) --below;
      EXPECT_NEAR(below[-3], behind, 0.02 * behind) << scheme;
      return dx *
             (static_cast<double>(below - density.begin()) + (*below - 0.5 * (1.4 + behind)) / (*below - below[1]));
    };
    const double rise = height_of_shock(cells * 11 / 12) - height_of_shock(cells * 11 / 12 - cells / 6);
    EXPECT_NEAR(std::atan(rise / 0.25) * 180.0 / std::numbers::pi, 32.24, 0.8) << scheme;
    EXPECT_LT(result.drift(), 1e-13);
  }
}

TEST(Solids, HoldABowShockWhereBilligFoundIt) {
  const Result result = solve("-problem bow_shock -let_mach 6 -domain -1.6,0,0,1.6 -da_grid_x 64 -ts_max_time 3");
  const Values density = part(result, 0, {{}, {64, 1, 1}});
  const double midway = 0.5 * (1.4 + 7.376);
  const auto after = std::ranges::find_if(density, [&](double rho) { return rho > midway; });
  const double shock = result.x[after - density.begin()] - 0.025 * (*after - midway) / (*after - after[-1]);
  EXPECT_NEAR(-1.0 - shock, 0.439, 0.08 * 0.439);
}

/// The surfaces lie between the faces of the grid, at y = 0.09 and 0.87.
const std::string channel =
    "-equation euler -domain 0,0.45,0,1 -da_grid_x 9 -solid (y-0.09)*(0.87-y) -initial_rho 1 -initial_u 0 "
    "-initial_p 1 "
    "-euler_viscosity 0.1 -ts_max_time 8 ";

TEST(Solids, GivePoiseuillesFlowAndTakeItsDrag) {
  for (const std::string scheme : {"-preset shocks", "-preset turbulence"}) {
    const std::string run = concat(channel, "-source_rho_u 0.01 -source_E 0.01*u ", scheme);
    const Result result = solve(run);
    const double peak = 0.01 * 0.78 * 0.78 / (8 * 0.1);
    EXPECT_NEAR(largest(result.rows[1]), peak, 0.01 * peak) << scheme;
    const double drag = amount(result, 1, "solid") - amount(solve(run + " -ts_max_time 7"), 1, "solid");
    EXPECT_NEAR(drag, -amount(result, 1, "source") / 8, 1e-4 * abs(drag)) << scheme;
    EXPECT_EQ(amount(result, 0, "solid"), 0.0);
    EXPECT_EQ(amount(result, 3, "solid"), 0.0);
  }
  EXPECT_NEAR(largest(solve(channel + "-source_rho_u 0.01 -solid_wall slip").rows[1]), 0.08, 1e-4);
}

TEST(Solids, ConductHeatAsFourierSays) {
  // The lower solid heats the gas, and the top side cools it.
  const std::string run =
      channel +
      "-solid y-0.09 -preset turbulence -solid_T 1.01 -boundary_bottom wall -boundary_top no_slip -boundary_T 1 ";
  const double heat = amount(solve(run + "-ts_max_time 9"), 3, "solid") - amount(solve(run), 3, "solid");
  const double conductivity = 0.1 * 3.5 / 0.72;
  EXPECT_NEAR(heat, 0.45 * conductivity * 0.01 / 0.91, 0.002 * heat);
}

TEST(Solids, LeaveALakeAtRestAndFeelItsPressure) {
  const std::string lake =
      "-equation shallow_water -domain 0,1,0,1 -da_grid_x 24 -boundary wall -bathymetry 0.7*sin(5*x)*cos(4*y) "
      "-initial_h max(0.5-b,0) -initial_u 0 -solid (x-0.4)^2+(y-0.3)^2-0.03 -ts_max_time 2 ";
  for (const std::string more :
       {"", "-space dg -dg_order 2", "-source_hu 5*hv -source_hv -5*hu", "-boundary outflow"}) {
    const Result result = solve(lake + more);
    EXPECT_LT(std::max(largest(result.rows[1]), largest(result.rows[2])), 1e-13) << more;
  }
  for (const std::string bed :
       {"", "-bathymetry 0", "-bathymetry 0 -space dg", "-bathymetry 0 -ts_type rk -positivity false"}) {
    const Result dam = solve(
        "-equation shallow_water -domain 0,1,0,1 -da_grid_x 10 -boundary wall -initial_h 2 "
        "-initial_u 0 -solid 0.7-x -ts_max_time 0.5 " +
        bed);
    EXPECT_NEAR(amount(dam, 1, "solid"), -0.5 * (0.5 * 2 * 2), 1e-13) << bed;
  }
}

TEST(Solids, KeepAnAtmosphereAtRest) {
  const std::string air =
      "-equation euler -domain 0,1,0,1 -da_grid_x 32 -boundary wall -initial_rho exp(-y) -initial_u 0 "
      "-initial_p exp(-y) -source_rho_v -rho -source_E -rho_v -ts_max_time 10 ";
  const std::string hill = "-solid y-0.1-0.3*exp(-30*(x-0.5)^2) ";
  for (const std::string& more :
       {hill + "-preset shocks", hill + "-preset turbulence", hill + "-euler_viscosity 1e-4",
        hill + "-space dg -dg_order 3 -da_grid_x 12", std::string("-solid y-0.2")})
    EXPECT_LT(largest(solve(air + more).rows[2]), 1e-4) << more;
}

TEST(Solids, LetNoNoiseGrowBesideObliqueSurfaces) {
  const std::string quiet =
      "-equation euler -domain 0,1,0,1 -boundary wall -initial_rho 1 -initial_u 1e-6*sin(1e4*x*y+3e3*x) -initial_p "
      "1 ";
  for (const std::string solid : {"sin(13*x+2)*sin(11*y+3*x)+0.4", "0.05-abs(y-0.2-0.4*x)", "y-0.2-0.04*x"}) {
    for (const std::string scheme : {"-preset turbulence -da_grid_x 24 -ts_max_time 40",
                                     "-space dg -dg_order 2 -da_grid_x 16 -ts_max_time 10"})
      EXPECT_LT(largest(solve(concat(quiet, scheme, " -solid ", solid)).rows[1]), 2e-6) << solid << " " << scheme;
  }
}

TEST(Solids, LetNoNoiseGrowBesideAnOutflowSide) {
  const std::string quiet =
      "-domain 0,1,0,1 -da_grid_x 24 -initial_u 1e-6*sin(40*x*y) -boundary wall -boundary_bottom outflow "
      "-preset shocks -ts_max_time 40 -solid ";
  for (const std::string solid : {"max(abs(x-0.5),abs(y-0.32))-0.2", "(x-0.5)^2+(y-0.2)^2-0.04"}) {
    for (const std::string fluid :
         {"euler -initial_rho 1 -initial_p 1", "shallow_water -initial_h 1 -bathymetry 0"})
      EXPECT_LT(largest(solve(concat(quiet, solid, " -equation ", fluid)).rows[2]), 1e-6) << solid << " " << fluid;
  }
}

TEST(Solids, ReadNoFormulaInsideThem) {
  const std::string outside = "sqrt(x^2+y^2-0.09)";
  const Result result =
      solve(concat("-equation euler -domain 0,1,-1,1 -da_grid_x 12 -solid x^2+y^2-0.1 -initial_rho 1+", outside,
                   " -initial_u 0 -initial_p 1 -source_E ", outside, " -euler_viscosity 0.01*", outside,
                   " -boundary outflow -boundary_left given -boundary_left_p 1+", outside, " -ts_max_time 0.2"));
  EXPECT_LT(result.drift(), 1e-13);
}

TEST(Solids, StayPositiveAndKeepTheBudgetInRandomFlows) {
  Random random(25);
  for (int k = 0; k < random_cases(40); ++k) {
    const bool is_water = random.chance(0.4);
    const std::string inside = concat("sin(", random.uniform(3, 25), "*x+", random.uniform(-5, 5), "*y)*sin(",
                                      random.uniform(3, 25), "*y+1)+", random.uniform(0.1, 0.6));
    const std::string jump = concat("x+0.3*y<", random.uniform(0.3, 0.9), "?");
    std::string run = concat("-domain 0,1,0,1 -da_grid_x 20 -ts_max_steps 60 -solid ", inside, " -boundary ",
                             random.pick<std::string>({"wall", "periodic", "outflow", "fixed"}), " -initial_u ",
                             random.uniform(-3, 3), " -initial_v ", random.uniform(-3, 3),
                             " -tracers a,k -initial_a ", "sin(23*x+1)>0 -initial_k 0.7 ");
    run += is_water
               ? concat("-equation shallow_water -initial_h ", jump, "1:0 ",
                        random.pick<std::string>({"", "-bathymetry 0.3*sin(9*x*y) -shallow_water_manning 0.1*x"}))
               : concat("-equation euler -initial_rho ", jump, "1:", random.decades(-5, 0), " -initial_p ", jump,
                        random.decades(-3, 3), ":", random.decades(-5, 0));
    run += " " + random.pick<std::string>({"", "-preset shocks", "-weno_splitting local", "-space dg -dg_order 2",
                                           "-ts_mdrk_type thdrk5", is_water ? "" : "-preset turbulence",
                                           is_water ? "" : "-euler_viscosity 1e-3*rho"});
    SCOPED_TRACE(run);
    Result result;
    ASSERT_NO_THROW(result = solve(run));
    EXPECT_LT(result.drift(), 1e-11);
    if (is_water) {
      EXPECT_EQ(amount(result, 0, "solid"), 0.0);
    }
    const int dye = is_water ? 3 : 4;
    for (std::size_t i = 0; i < result.rows[0].size(); ++i) {
      const double mass = result.rows[0][i];
      ASSERT_GE(mass, 0.0);
      ASSERT_LE(abs(result.rows[dye][i] - 0.5 * mass), (0.5 + 1e-11) * mass + 1e-100);
      ASSERT_NEAR(result.rows[dye + 1][i], 0.7 * mass, 1e-10 * mass + 1e-100);
    }
  }
}

TEST(Solids, AreRefusedWhereTheyCannotWork) {
  const std::string box = blast + "-domain 0,1,0,1 -da_grid_x 10 -ts_max_steps 1 ";
  const std::vector<std::pair<std::string, std::string>> cases{
      {box + "-solid abs(x-0.5)-0.01", "the grid misses the solid"},
      {box + "-solid x-2", "all 10 x 10 cells are solid"},
      {box + "-solid sqrt(x-0.5)", "-solid is not finite at"},
      {box + "-solid x-t", "-solid"},
      {box + "-solid_T 1", "it needs -solid"},
      {box + "-solid x-0.2 -solid_T 1", "it needs a viscosity"},
      {box + "-solid x-0.2 -solid_wall no_slip", "-solid_wall no_slip needs a viscosity"},
      {box + "-solid x-0.2 -euler_viscosity 1 -solid_T y-0.5", "-solid_T is negative at x = 0.2"},
      {box + "-solid x-0.2 -ts_max_time 1 -convergence 10,20,40", "each mesh has other solid cells"},
      {"-problem sod -solid x-0.1", "two or three dimensions"},
      {"-problem orszag_tang -solid x-0.1", "mhd cannot have a solid"},
      {"-equation advection -domain 0,1,0,1 -initial_q x -ts_max_steps 1 -solid x-0.1",
       "advection has no reflection"}};
  for (const auto& [options, message] : cases) EXPECT_THAT(complaint(options), HasSubstr(message));
}

}  // namespace
}  // namespace mdflux::test::solids_test
