// Tracers on gas, plasma and water: their order, their bounds, and their meetings with every other feature.
#include <gmock/gmock.h>

#include "random.hpp"
#include "solve.hpp"
#include "time/tableau.hpp"

namespace mdflux::test::tracers_test {
namespace {

/// Of WENO's points or DG's means, in the cells that are not empty.
Values concentrations(const Result& result, const std::string& name) {
  const auto& budget = result.figures.budget;
  const auto row =
      std::ranges::find(budget, budget[0].variable + "_" + name, &BudgetFigures::variable) - budget.begin();
  Values values;
  for (std::size_t i = 0; i < result.rows[0].size(); ++i) {
    if (result.rows[0][i] > 1e-100) values.push_back(result.rows.at(row)[i] / result.rows[0][i]);
  }
  return values;
}

void expect_within(const Values& values, double lowest, double highest, double rounding = 1e-12) {
  EXPECT_GE(std::ranges::min(values), lowest - rounding);
  EXPECT_LE(std::ranges::max(values), highest + rounding);
}

/// Stripes between 0 and 1, and a constant.
const std::string dyed = " -tracers a,k -initial_a sin(23*x+1)>0 -initial_k 0.7 ";

void expect_dye_keeps_its_bounds(const Result& result) {
  expect_within(concentrations(result, "a"), 0.0, 1.0);
  expect_within(concentrations(result, "k"), 0.7, 0.7, 1e-11);
  EXPECT_LT(result.drift(), 1e-11);
}

const std::string wave =
    "-equation euler -tracers a -initial_rho 1+0.2*sin(2*pi*x+1) -initial_u 1 -initial_p 1 "
    "-initial_a 0.5+0.5*sin(2*pi*x) -exact_rho 1+0.2*sin(2*pi*(x-t)+1) -ts_max_time 1 ";

TEST(Tracers, KeepTheOrderEvenAtTheExtremaThatTouchTheirBounds) {
  const std::string moving = wave + "-exact_a 0.5+0.5*sin(2*pi*(x-t)) ";
  EXPECT_NEAR(observed_order(moving, 40, "rho_a", "linf"), 5.0, 0.1);
  EXPECT_NEAR(observed_order(moving + "-ts_mdrk_type thdrk5", 40, "rho_a", "linf"), 5.0, 0.1);
  EXPECT_NEAR(observed_order(moving + "-weno_weights central", 40, "rho_a", "linf"), 5.0, 0.2);
  EXPECT_NEAR(observed_order(moving + "-ts_type rk -ts_rk_type 5dp -positivity false", 40, "rho_a", "linf"), 5.0,
              0.1);
  EXPECT_NEAR(observed_order(moving + "-space dg", 20, "rho_a", "linf"), 4.0, 0.1);
  for (const std::string& scheme : both_schemes)
    expect_within(concentrations(solve(moving + scheme + "-da_grid_x 20 -ts_max_time 1.025"), "a"), 0.0, 1.0,
                  1e-15);
}

/// The density is a function of the distance from the vortex's centre, so it is a tracer too.
TEST(Tracers, KeepTheOrderInAFlowThatTurns) {
  const std::string vortex = "-problem vortex -tracers a -initial_a swirl -exact_a moved -ts_max_time 0.5 ";
  EXPECT_GT(observed_order(vortex, 96, "rho_a", "l1"), 4.5);
  EXPECT_GT(observed_order(vortex + "-space dg -dg_order 3", 32, "rho_a"), 2.7);
}

TEST(Tracers, KeepTheOrderWithASourceAndAGivenSide) {
  const std::string decaying = wave + "-source_rho_a -rho*a -exact_a exp(-t)*(0.5+0.5*sin(2*pi*(x-t))) ";
  const std::string entering =
      wave +
      "-exact_a 0.5+0.5*sin(2*pi*(x-t)) -boundary given -boundary_rho 1+0.2*sin(2*pi*(x-t)+1) -boundary_u 1 "
      "-boundary_p 1 -boundary_a 0.5+0.5*sin(2*pi*(x-t)) ";
  const std::string of_both_signs =
      wave + "-initial_a 0 -source_rho_a rho*cos(t)*sin(2*pi*(x-t)) -exact_a sin(t)*sin(2*pi*(x-t)) ";
  const std::string into_clean_gas =
      entering + "-initial_a 0 -boundary_a (t>x)*sin(pi*(t-x))^8 -exact_a (t>x)*sin(pi*(t-x))^8 ";
  const std::string turning_negative =
      wave + "-initial_a 1 -source_rho_a -2*rho*(1+sin(2*pi*(x-t))) -exact_a 1-2*t*(1+sin(2*pi*(x-t))) ";
  for (const std::string& flow : {decaying, entering, of_both_signs, into_clean_gas, turning_negative}) {
    EXPECT_GT(observed_order(flow, 40, "rho_a"), 4.5) << flow;
    EXPECT_GT(observed_order(flow + "-space dg", 20, "rho_a"), 3.8) << flow;
  }
}

TEST(Tracers, DiffuseEachAtItsOwnRate) {
  const std::string flow =
      "-equation euler -domain 0,1,0,1 -tracers a,c -tracers_diffusivity 0.01,0 -initial_rho 2 -initial_u 1 "
      "-initial_p 1 -initial_a sin(2*pi*(x+y)) -initial_c sin(2*pi*x) "
      "-exact_rho_a 2*exp(-0.08*pi^2*t)*sin(2*pi*(x+y-t)) -exact_rho_c 2*sin(2*pi*(x-t)) -ts_max_time 0.3";
  EXPECT_GT(observed_order(flow, 24, "rho_a"), 3.9);
  EXPECT_GT(observed_order(flow, 24, "rho_c"), 4.8);
}

TEST(Tracers, DiffuseToTheirMeanBetweenWallsWhateverTheDensity) {
  const Result result = solve(
      "-equation euler -boundary wall -tracers a -tracers_diffusivity 2 -initial_rho x<0.5?1000:1 -initial_u 0 "
      "-initial_p 1e-6 -initial_a x<0.25 -da_grid_x 32 -ts_max_time 1");
  expect_within(concentrations(result, "a"), 250.0 / 500.5, 250.0 / 500.5, 1e-5);
  EXPECT_EQ(result.figures.steps_limited_by_diffusion, result.figures.steps);
}

TEST(Tracers, KeepTheirBoundsAndLeaveTheFlowAlone) {
  for (const std::string problem :
       {"sod", "blast_wave -da_grid_x 100", "leblanc -da_grid_x 100", "double_rarefaction",
        "dry_dam_break -dg_order 3", "bump_shock -ts_max_time 5", "brio_wu -da_grid_x 100",
        "quadrants -da_grid_x 20", "jet -da_grid_x 24", "double_mach -da_grid_x 32", "mhd_blast -da_grid_x 16",
        "thacker -da_grid_x 20 -ts_max_steps 100", "rayleigh_taylor -da_grid_x 8 -ts_max_steps 100",
        "sedov_3d -da_grid_x 8 -dg_order 2 -ts_max_steps 40"}) {
    for (const std::string scheme : {"", " -preset shocks", " -preset turbulence", " -space dg"}) {
      SCOPED_TRACE(problem + scheme);
      const std::string flow = concat("-problem ", problem, scheme);
      const Result result = solve(flow + dyed);
      expect_dye_keeps_its_bounds(result);
      // DG integrates its initial data more finely where a dye jumps.
      const Result plain = solve(flow);
      EXPECT_EQ((scheme == " -space dg" ? solve(flow + " -tracers k -initial_k 0.7") : result).rows[0],
                plain.rows[0]);
      EXPECT_LE(result.figures.rejected_steps, plain.figures.rejected_steps + result.figures.steps / 10);
    }
  }
}

TEST(Tracers, MarkTheContactOfAShockTube) {
  for (const std::string data : {"-initial_a x<0.5", "-riemann_left 1,0,1,1"}) {
    const Result result = solve("-problem sod -tracers a " + data);
    EXPECT_LT(result.error("rho_a"), 5e-3) << data;
    EXPECT_GT(result.error("rho_a"), 1e-4) << data;
  }
}

TEST(Tracers, KeepTheirBoundsBesideEveryKindOfSide) {
  const std::string air =
      "-equation euler -domain 0,1,0,1 -da_grid_x 16 -initial_rho exp(-y) -initial_p exp(-y) "
      "-initial_u 0.2*sin(6*y) -initial_v 0.1*sin(6*x) -source_rho_v -rho -source_E -rho_v -ts_max_time 1" +
      dyed;
  for (const std::string side :
       {"wall", "outflow", "fixed", "given -boundary_p exp(-y)", "x<0.5?wall:outflow",
        "no_slip -euler_viscosity 0.01 -boundary_top_u 0.3 -boundary_T 1.1 -tracers_diffusivity 0.01",
        "outflow -euler_viscosity 0.01 -tracers_diffusivity 0.01"}) {
    for (const std::string scheme : {"", " -space dg -dg_order 3 -da_grid_x 8"}) {
      if (!scheme.empty() && side.find("viscosity") != std::string::npos) continue;
      SCOPED_TRACE(side + scheme);
      expect_dye_keeps_its_bounds(solve(concat(air, "-boundary ", side, scheme)));
    }
  }
}

TEST(Tracers, EnterWithARiverOverDryLand) {
  for (const std::string& scheme : both_schemes) {
    const Result result = solve(
        "-equation shallow_water -bathymetry -0.02*x -shallow_water_manning 0.03 -domain 0,10 -initial_h 0 "
        "-initial_u 0 -boundary outflow -boundary_left given -boundary_left_hu 0.1 -tracers a,k "
        "-boundary_left_a 2<t&&t<4 -boundary_left_k 0.7 -da_grid_x 50 -ts_max_time 8 " +
        scheme);
    SCOPED_TRACE(scheme);
    expect_dye_keeps_its_bounds(result);
    const auto& amounts = result.figures.budget[2].amounts;
    EXPECT_NEAR(std::ranges::find(amounts, "left", &std::pair<std::string, double>::first)->second, 0.2, 1e-3);
  }
}

TEST(Tracers, AReleaseNeverMakesAConcentrationNegative) {
  const std::string release = wave + "-initial_a 0 -source_rho_a abs(x-0.3)<0.05 -ts_max_time 0.5 ";
  EXPECT_GE(std::ranges::min(concentrations(solve(release), "a")), 0.0);
  EXPECT_GE(std::ranges::min(concentrations(solve(release + "-space dg"), "a")), -1e-9);
}

TEST(Tracers, SourcesStaySaneAtShores) {
  for (const std::string flow : {"dry_dam_break -da_grid_x 100", "thacker -da_grid_x 24 -ts_max_time 2"}) {
    for (const std::string scheme : {"", " -preset shocks", " -ts_mdrk_type ssprk3", " -ts_mdrk_type tdrk5",
                                     " -ts_mdrk_type thdrk5", " -ts_mdrk_type taylor4", " -space dg -dg_order 3"}) {
      const std::string water = concat("-problem ", flow, scheme, " -tracers a ");
      SCOPED_TRACE(water);
      expect_within(concentrations(solve(water + "-initial_a 0.7 -source_h -0.01 -source_h_a -0.01*a"), "a"), 0.7,
                    0.7, 1e-8);
      expect_within(concentrations(solve(water + "-initial_a 1+0.5*sin(9*x) -source_h 1e-9"), "a"), 0.0, 1.5);
      expect_within(concentrations(solve(water + "-initial_a 1+0.5*sin(9*x) -source_h_a 1e-30*(x<-99)"), "a"), 0.4,
                    1.6);
      expect_within(concentrations(solve(water + "-initial_a 0.5 -source_h_a 5*h*a*(1-a)"), "a"), 0.5, 1.03);
      const Result decayed = solve(water + "-initial_a 1 -source_h_a -0.1*h_a");
      const double left = std::exp(-0.1 * decayed.figures.time);
      expect_within(concentrations(decayed, "a"), 0.95 * left, 1.0);
      const auto& amounts = decayed.figures.budget.back().amounts;
      EXPECT_NEAR(amounts[1].second / amounts[0].second, left, 1e-3);
    }
  }
}

TEST(Tracers, StayOnTheGroundWhenReleasedThereOrWhenTheWaterEvaporates) {
  for (const std::string& scheme : both_schemes) {
    const std::string water = "-problem dry_dam_break -da_grid_x 100 -boundary wall -tracers a " + scheme;
    const auto total = [](const Result& result) { return result.figures.budget.back().amounts[1].second; };
    const Result released = solve(water + "-source_h_a 1-0.01*h_a");
    EXPECT_NEAR(total(released) / released.figures.time, 1.0, 0.01) << scheme;
    const Result dried = solve(water + "-initial_a 1 -source_h -1");
    EXPECT_NEAR(total(dried), dried.figures.budget.back().amounts[0].second, 1e-13) << scheme;
    EXPECT_GE(std::ranges::min(dried.rows[2]), -1e-9) << scheme;
  }
}

TEST(Tracers, AnInletDeliversItsLoad) {
  for (const std::string more : {"", "-space dg", "-tracers_diffusivity 0.05 -euler_viscosity 1e-3"}) {
    const Result result = solve(
        "-equation euler -da_grid_x 40 -initial_rho 1 -initial_u 0.5 -initial_p 1 -boundary outflow "
        "-boundary_left given -boundary_left_rho_u 0.5 -boundary_left_rho 1 -tracers a "
        "-boundary_left_a sin(pi*t)^2 -ts_max_time 1 " +
        more);
    EXPECT_NEAR(result.figures.budget.back().amounts[4].second, 0.25, 1e-6) << more;
  }
}

TEST(Tracers, CanDriveTheFlowThroughASource) {
  const Result result = solve(
      "-equation shallow_water -bathymetry 1 -initial_h 2 -initial_u 0 -tracers a -initial_a 1 -source_h_a -h_a "
      "-source_hu h*a*b -exact_hu 2*(1-exp(-t)) -ts_max_time 1");
  EXPECT_LT(result.error("hu", "linf"), 1e-9);
}

TEST(Tracers, EightRideOnAPlasma) {
  std::string options = "-problem orszag_tang -da_grid_x 24 -ts_max_time 0.2 -tracers c1,c2,c3,c4,c5,c6,c7,c8";
  for (int k = 1; k <= 8; ++k) options += concat(" -initial_c", k, " ", k, "*(x<0.5)");
  const Result result = solve(options);
  Values eightfold = concentrations(result, "c1");
  for (double& value : eightfold) value *= 8.0;
  EXPECT_LT(largest_difference(concentrations(result, "c8"), eightfold), 1e-12);
  expect_within(eightfold, 0.0, 8.0);
}

TEST(Tracers, BadOptionsAreRefusedByName) {
  for (const auto& [options, words] :
       {std::pair{"-problem burgers_sine -tracers a", "it needs one of shallow_water, euler, mhd"},
        {"-problem sod -tracers a,a", "the name a is in use"},
        {"-problem sod -tracers u", "the name u is in use"},
        {"-problem sod -tracers T", "the name T is in use"},
        {"-problem sod -tracers P", "the name P is in use"},
        {"-problem sod -tracers left", "the name left is in use"},
        {"-problem thacker -tracers a,b", "the name b is in use"},
        {"-problem sod -tracers x", "x is built in"},
        {"-problem sod -tracers a,,c", "expected names"},
        {"-problem sod -tracers c1,c2,c3,c4,c5,c6,c7,c8,c9", "8 at most"},
        {"-problem sod -tracers a -initial_c 1", "unknown option \"-initial_c\""},
        {"-problem sod -tracers a -source_a 1", "a source belongs to a conserved variable"},
        {"-problem sod -tracers a -initial_a 1/0", "not finite"},
        {"-problem sod -tracers a -tracers_diffusivity -1", "must not be negative"},
        {"-problem sod -tracers a -tracers_diffusivity 1,2", "one for each of a"},
        {"-problem sod -tracers a -tracers_diffusivity 1 -space dg", "cannot honour -tracers_diffusivity"}}) {
    EXPECT_THAT(complaint(options), testing::HasSubstr(words)) << options;
  }
}

TEST(RandomDyedTubes, KeepTheirBounds) {
  for (int seed = 0; seed < random_cases(150); ++seed) {
    Random random(seed);
    const bool is_water = random.chance(0.4);
    std::string options = is_water ? "-equation shallow_water" : "-equation euler";
    double fastest = 0.0;
    for (const std::string side : {"left", "right"}) {
      const double mass = is_water && side == "right" && random.chance(0.5) ? 0.0 : random.decades(-3, 3);
      const double p = is_water ? 0.5 * mass * mass : random.decades(-3, 3);
      const double c = mass > 0.0 ? std::sqrt(2.0 * p / mass) : 0.0;
      const double u = c * random.pick<double>({-1, 0, 1}) * random.decades(-1, 1.5);
      options += concat(" -riemann_", side, " ", mass, ",", u, is_water ? "" : concat(",", p));
      fastest = std::max(fastest, abs(u) + c);
    }
    options += concat(dyed, "-ts_max_time ", 0.4 / fastest, " -ts_max_steps 20000 -boundary ",
                      random.pick<std::string>({"outflow", "wall", "periodic", "fixed"}));
    options += " -ts_mdrk_type " + random.pick(method_names());
    options += random.chance(0.4)
                   ? concat(" -da_grid_x 24 -space dg -dg_order ", random.pick<int>({1, 2, 3, 4}))
                   : " -da_grid_x 64 -weno_weights " + random.pick<std::string>({"z", "hybrid", "central"});
    SCOPED_TRACE(options);
    EXPECT_NO_THROW({
      const Result result = solve(options);
      EXPECT_EQ(result.figures.status, "finished");
      expect_dye_keeps_its_bounds(result);
    });
  }
}

}  // namespace
}  // namespace mdflux::test::tracers_test
