// no_slip sides: known flows beside them, what passes through them, and their meeting with other features.
#include <gmock/gmock.h>

#include "solve.hpp"
#include "support/text.hpp"

namespace mdflux::test::no_slip_test {
namespace {

using testing::HasSubstr;

const std::vector<std::string> upwind_and_central{" ", " -preset turbulence "};
const std::string at_rest = "-equation euler -initial_rho 1 -initial_u 0 -initial_p 1 ";
const std::string channel = at_rest +
                            "-domain 0,2,0,1 -da_grid_x 6 -da_grid_y 16 -boundary no_slip -boundary_left periodic "
                            "-boundary_right periodic -euler_viscosity 0.1 ";

/// The primitive variables of a 2D gas in one cell.
struct Gas {
  double u, v, temperature;
};

Gas gas_in(const Result& flow, Index i, Index j) {
  const auto at = [&](int row) { return flow.rows[row][j * flow.figures.grid[0] + i]; };
  const double u = at(1) / at(0);
  const double v = at(2) / at(0);
  return {u, v, 0.4 * (at(3) / at(0) - 0.5 * (u * u + v * v))};
}

/// The largest error across a channel of unit height.
double error_across(const Result& flow, double Gas::*quantity, const std::function<double(double)>& exact) {
  const Index cells = flow.figures.grid[1];
  double largest = 0.0;
  for (Index j = 0; j < cells; ++j) {
    const double y = (static_cast<double>(j) + 0.5) / static_cast<double>(cells);
    largest = std::max(largest, std::abs(gas_in(flow, 0, j).*quantity - exact(y)));
  }
  return largest;
}

double entered(const Result& flow, std::size_t variable, const std::string& side) {
  const auto& amounts = flow.figures.budget[variable].amounts;
  return std::map(amounts.begin(), amounts.end()).at(side);
}

TEST(NoSlip, FindsCouettesFlow) {
  for (const std::string& scheme : upwind_and_central) {
    const Result flow = solve("-problem couette -da_grid_x 6 -da_grid_y 32 -ts_max_time 25" + scheme);
    EXPECT_LT(error_across(flow, &Gas::u, [](double y) { return y; }), 1e-5);
    EXPECT_LT(error_across(flow, &Gas::temperature, [](double y) { return 1.0 + 0.72 * y * (1.0 - y) / 7.0; }),
              1e-5);
  }
}

TEST(NoSlip, AnInsulatedWallThatMovesDoesWorkAndTheBudgetHasDragAndHeat) {
  const std::string shear = channel + "-boundary_top_u 1 -boundary_bottom_T 1 -preset turbulence -ts_max_time ";
  const Result before = solve(shear + "50");
  const Result after = solve(shear + "51");
  EXPECT_LT(error_across(after, &Gas::temperature, [](double y) { return 1.0 + 0.72 * y * (2.0 - y) / 7.0; }),
            1e-6);
  // The stress μU/H acts on a length of 2. Its work leaves as heat through the wall that is at rest.
  for (const auto& [side, sign] : {std::pair{"top", 1.0}, {"bottom", -1.0}}) {
    EXPECT_EQ(entered(after, 0, side), 0.0);
    for (const std::size_t variable : {1, 3})
      EXPECT_NEAR(entered(after, variable, side) - entered(before, variable, side), 0.2 * sign, 1e-6) << side;
  }
  EXPECT_LT(after.drift(), 1e-12);
}

TEST(NoSlip, ASourceDrivesPoiseuillesFlow) {
  const Result flow = solve(channel + "-source_rho_u 0.08 -source_E 0.08*u -boundary_T 1 -ts_max_time 20");
  EXPECT_LT(error_across(flow, &Gas::u, [](double y) { return 0.4 * y * (1.0 - y); }), 1e-6);
}

TEST(NoSlip, ConductsHeatWithAViscosityThatVaries) {
  const Result flow =
      solve(channel + "-euler_viscosity 0.05*T -boundary_T 1 -boundary_top_T 3 -ts_max_time 15 -preset turbulence");
  EXPECT_LT(error_across(flow, &Gas::temperature, [](double y) { return std::sqrt(1.0 + 8.0 * y); }), 1e-3);
}

TEST(NoSlip, AWallThatOscillatesMakesStokessLayer) {
  const auto error = [](int cells) {
    const Result flow = solve(concat(channel, "-let_s 1e-4*exp(-4*y)*cos(3.2*t-4*y) -boundary_bottom_u s ",
                                     "-boundary_top_u s -initial_u 1e-4*exp(-4*y)*cos(4*y) -ts_max_time 1.5 ",
                                     "-da_grid_y ", cells));
    return 1e4 * error_across(flow, &Gas::u,
                              [](double y) { return 1e-4 * std::exp(-4.0 * y) * std::cos(4.8 - 4.0 * y); });
  };
  EXPECT_LT(error(16), 2e-3);
  EXPECT_LT(error(64), error(16) / 16.0);
}

TEST(NoSlip, MovesAlongEitherAxisOfEachWallInThreeDimensions) {
  const std::array<std::string, 6> sides{"left", "right", "bottom", "top", "back", "front"};
  for (int axis = 0; axis < 3; ++axis) {
    const auto velocity = [&](int turn) { return "uvw"[(axis + turn) % 3]; };
    const std::string& lower = sides[std::size_t{2} * axis];
    const std::string& upper = sides[std::size_t{2} * axis + 1];
    const Result flow = solve(
        concat(at_rest,
               "-domain 0,1,0,1,0,1 -da_grid_x 6 -euler_viscosity 0.2 -ts_max_time 5 -boundary periodic -boundary_",
               lower, " no_slip -boundary_", upper, " no_slip -boundary_", upper, "_", velocity(1),
               " 0.001 -boundary_", lower, "_", velocity(2), " 0.002 -exact_rho_", velocity(1), " 0.001*",
               "xyz"[axis], " -exact_rho_", velocity(2), " 0.002*(1-", "xyz"[axis], ")"));
    for (const int turn : {1, 2}) EXPECT_LT(flow.error(concat("rho_", velocity(turn)), "linf"), 1e-7) << axis;
  }
}

TEST(NoSlip, DrivesGhiasCavity) {
  // Ghia, Ghia and Shin (J. Comput. Phys. 48, 1982) have u = −0.2058 and v = 0.0545 in the centre at Re 100.
  const Result flow = solve("-problem cavity -euler_viscosity 0.01 -da_grid_x 25 -ts_max_time 10");
  EXPECT_NEAR(gas_in(flow, 12, 12).u, -0.2058, 0.005);
  EXPECT_NEAR(gas_in(flow, 12, 12).v, 0.0545, 0.005);
  for (const char* side : {"left", "right", "bottom", "top"}) EXPECT_EQ(entered(flow, 0, side), 0.0);
  for (const char* side : {"left", "right", "bottom"}) EXPECT_EQ(entered(flow, 3, side), 0.0);
}

TEST(NoSlip, APlateOnAMixedSideHasBlasiussFriction) {
  const Result flow = solve(
      "-equation euler -domain -0.2,1,0,0.3 -da_grid_x 24 -da_grid_y 32 -euler_viscosity 5e-4 -initial_rho 1 "
      "-initial_u 1 -initial_p 18 -boundary given -boundary_left_rho 1 -boundary_left_u 1 -boundary_left_v 0 "
      "-boundary_top_p 18 -boundary_right_p 18 -boundary_bottom x<0?wall:no_slip -ts_max_time 3 -preset "
      "turbulence");
  for (const Index i : {14, 19}) {
    const double slope = (9.0 * gas_in(flow, i, 0).u - gas_in(flow, i, 1).u) / (3.0 * 0.3 / 32.0);
    EXPECT_NEAR(slope * std::sqrt(5e-4 * flow.x[i]), 0.332, 0.02);
  }
}

TEST(NoSlip, AnAtmosphereConductsHeatAndStaysAtRest) {
  const std::string column =
      "-equation euler -da_grid_x 40 -initial_rho 2-x -initial_u 0 -initial_p (2-x)^2 -source_rho_u -2*rho "
      "-source_E -2*rho_u -euler_viscosity 0.01 -exact_rho 2-x -ts_max_time 50 -boundary_left no_slip "
      "-boundary_T 2-x -boundary_right ";
  for (const char* top : {"no_slip", "outflow", "fixed"}) {
    for (const std::string& scheme : upwind_and_central) {
      const Result air = solve(concat(column, top, scheme));
      EXPECT_LT(air.error("rho", "linf"), 1e-7) << top << scheme;
      EXPECT_NEAR(entered(air, 2, "left"), 50.0 * 0.01 * 3.5 / 0.72, 1e-6) << top << scheme;
    }
  }
}

TEST(NoSlip, ADisturbanceDiesBesideEveryKindOfSide) {
  const std::string puff =
      "-equation euler -domain 0,1,0,1 -da_grid_x 12 -euler_viscosity 0.01 -let_g "
      "0.01*exp(-50*((x-0.4)^2+(y-0.5)^2)) "
      "-initial_rho 1 -initial_p 1+g -initial_u g -boundary_bottom no_slip -boundary_T 1 -exact_rho_u 0 "
      "-exact_rho_v 0 -ts_max_time 100 -boundary ";
  for (const char* side :
       {"outflow", "fixed", "wall", "no_slip", "given -boundary_p 1", "periodic -boundary_top wall",
        "given -boundary_rho 1 -boundary_u 0 -boundary_v 0 -boundary_p 1"}) {
    for (const std::string& scheme : upwind_and_central) {
      const Result late = solve(concat(puff, side, scheme));
      EXPECT_LT(late.error("rho_u", "linf"), 3e-4) << side << scheme;
      EXPECT_LT(late.error("rho_v", "linf"), 1e-5) << side << scheme;
    }
  }
}

TEST(NoSlip, AnInletPassesShearAndHeat) {
  const Result duct = solve(
      "-equation euler -euler_viscosity 0.01 -domain 0,0.5,0,1 -da_grid_x 12 -boundary no_slip -boundary_T 1 "
      "-boundary_left given -boundary_right given -let_fall 1.004-0.008*x -let_speed 0.4*y*(1-y) -initial_rho 1 "
      "-initial_u speed -initial_p fall -boundary_left_rho 1 -boundary_left_u speed -boundary_right_p fall "
      "-exact_rho_v 0 -ts_max_time 3");
  EXPECT_LT(duct.error("rho_v", "linf"), 3e-4);
  const Result stream = solve(
      "-equation euler -euler_viscosity 0.036 -da_grid_x 20 -let_warm 1+0.01*(exp(2*x)-1)/(exp(2)-1) -boundary "
      "given "
      "-initial_rho 1/warm -initial_u 0.1*warm -initial_p 1 -boundary_rho 1/warm -boundary_u 0.1*warm "
      "-boundary_right_p 1 -exact_rho 1/warm -ts_max_time 20");
  EXPECT_LT(stream.error("rho", "linf"), 1e-6);
}

TEST(NoSlip, ActsOnlyThroughTheViscosity) {
  for (const std::string& scheme : upwind_and_central) {
    const Result box =
        solve(concat(at_rest, "-domain 0,1,0,1 -da_grid_x 16 -boundary no_slip -boundary_top_u 1 ",
                     "-boundary_left_v y -euler_viscosity 1e-9 -ts_max_time 10 -exact_rho_u 0", scheme));
    EXPECT_LT(box.error("rho_u", "linf"), 2e-5) << scheme;
    const Result air = solve(
        "-equation euler -euler_gas_constant 287 -euler_viscosity 1.8e-5 -domain 0,3000 -da_grid_x 60 "
        "-boundary_left no_slip -boundary_right wall -boundary_T 290 -let_warm 300-0.0065*x -initial_u 0 "
        "-let_weight 1e5*(warm/300)^(9.81/287/0.0065) -initial_p weight -initial_rho weight/287/warm "
        "-exact_rho weight/287/warm -source_rho_u -9.81*rho -source_E -9.81*rho_u -ts_max_time 600" +
        scheme);
    EXPECT_LT(air.error("rho", "linf"), 1e-5) << scheme;
  }
}

TEST(NoSlip, ABundledWallThatIsNamedAgainStillMoves) {
  const std::string cavity = "-problem cavity -da_grid_x 12 -ts_max_steps 3 ";
  EXPECT_EQ(solve(cavity + "-boundary no_slip").checksum, solve(cavity).checksum);
}

TEST(NoSlip, SurvivesWallsThatAreFarHotterColderOrFasterThanTheGas) {
  for (const char* problem : {"blast_wave -euler_viscosity 1e-4*sqrt(T) -boundary no_slip -boundary_T 0.01",
                              "sedov_2d -da_grid_x 24 -euler_viscosity 1e-5 -boundary no_slip -boundary_T 1e-8",
                              "sod -euler_viscosity 0.01 -boundary no_slip -boundary_left_T 1000 -boundary_right_T "
                              "0.001 -ts_max_time 0.002",
                              "cavity -da_grid_x 12 -boundary_top_u 1000 -ts_max_time 0.01"}) {
    for (const char* scheme : {"", " -preset turbulence", " -preset shocks -weno_splitting local"}) {
      const Result flow = solve(concat("-ts_max_steps 3000 -problem ", problem, scheme));
      EXPECT_EQ(flow.figures.status, "finished") << problem << scheme;
      EXPECT_EQ(entered(flow, 0, "left"), 0.0) << problem << scheme;
    }
  }
}

TEST(NoSlip, RefusesWhatCannotWork) {
  for (const auto& [options, words] : std::vector<std::pair<std::string, std::string>>{
           {"sod -boundary no_slip", "no_slip needs a viscosity: give -euler_viscosity"},
           {"couette -euler_viscosity 0", "no_slip needs a viscosity"},
           {"dam_break -boundary no_slip", "which shallow_water does not have"},
           {"burgers_sine -boundary no_slip -burgers_viscosity 1", "has no velocity"},
           {"couette -boundary_top_v 1", "moves only along itself"},
           {"couette -boundary_T 0.01-t", "the temperature is"},
           {"couette -boundary_top_u 1/(y-1)", "the velocity is inf"},
           {"couette -boundary_left_T 1", "it needs -boundary_left no_slip"},
           {"sod -boundary_T 1", "only a no_slip side"}})
    EXPECT_THAT(complaint("-problem " + options), HasSubstr(words));
}

}  // namespace
}  // namespace mdflux::test::no_slip_test
