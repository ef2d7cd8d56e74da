// -weno_weights central: its order, what it keeps alive, and what its sensor catches.
#include <gmock/gmock.h>

#include "random.hpp"
#include "solve.hpp"
#include "support/text.hpp"
#include "time/tableau.hpp"

namespace mdflux::test::central_test {
namespace {

const std::string central = " -weno_weights central ";
const std::vector<std::string> both_steps{central, " -preset turbulence "};

/// Summed over the cells of a gas.
double kinetic_energy(const Result& gas) {
  double sum = 0.0;
  for (std::size_t v = 1; v + 1 < gas.rows.size(); ++v) {
    for (std::size_t i = 0; i < gas.rows[0].size(); ++i) sum += gas.rows[v][i] * gas.rows[v][i] / gas.rows[0][i];
  }
  return 0.5 * sum;
}

double energy_kept(const std::string& options) {
  return kinetic_energy(solve(options)) / kinetic_energy(solve(options + " -ts_max_time 0"));
}

double largest_magnitude(const Values& values) {
  return std::max(std::ranges::max(values), -std::ranges::min(values));
}

std::string slow_vortex(int cells, double mach) {
  return concat(
      "-equation euler -domain -0.5,0.5,-0.5,0.5 -ts_max_time 1 -let_s 5*exp(-25*(x^2+y^2)) -initial_rho 1 ",
      "-initial_u -s*y -initial_v s*x -initial_p 1/(1.4*", mach, "^2)-s^2/100 -da_grid_x ", cells);
}

TEST(Central, KeepsASlowVortexThatWenoDestroys) {
  EXPECT_GT(energy_kept(slow_vortex(24, 0.003) + " -preset turbulence"), 0.999);
  EXPECT_LT(energy_kept(slow_vortex(24, 0.003) + " -ts_mdrk_type tdrk3u"), 0.01);
}

TEST(Central, TakesNoCoarseVortexForAShock) {
  for (const auto& [cells, mach] : {std::pair{12, 0.03}, {12, 0.3}, {8, 0.3}})
    EXPECT_EQ(solve(slow_vortex(cells, mach) + central).figures.steps_with_shocks, 0) << cells << " " << mach;
}

TEST(Central, KeepsTaylorAndGreensEnergyAndSurvivesItsBreakdown) {
  const std::string octant =
      "-problem taylor_green -domain 0,3.141592653589793,0,3.141592653589793,0,3.141592653589793 "
      "-boundary wall -da_grid_x 16 -preset turbulence";
  const double kept = energy_kept(octant);
  EXPECT_TRUE(0.99 < kept && kept < 1.0) << kept;
  const Result late = solve(octant + " -ts_max_time 20");
  EXPECT_EQ(late.figures.steps_with_shocks, 0);
  EXPECT_EQ(late.figures.rejected_steps, 0);
  EXPECT_LT(kinetic_energy(late), 0.5 * kinetic_energy(solve(octant + " -ts_max_time 0")));
}

TEST(Central, HasOrderSix) {
  EXPECT_GT(observed_order("-problem vortex -ts_max_time 0.5 -cfl 0.1" + central, 96, "rho"), 5.6);
  EXPECT_GT(observed_order("-problem advection_sine -cfl 0.02" + central, 32, "q"), 5.8);
  EXPECT_GT(observed_order("-problem burgers_sine -ts_max_time 0.05 -cfl 0.02" + central, 64, "q"), 5.5);
  EXPECT_GT(observed_order("-equation euler -domain 0,1,0,1,0,1 -initial_rho 1+0.2*sin(2*pi*(x+y+z)) -initial_u 1 "
                           "-initial_v -0.5 -initial_w 0.25 -initial_p 1 -exact_rho 1+0.2*sin(2*pi*(x+y+z-0.75*t)) "
                           "-ts_max_time 0.05 -cfl 0.1" +
                               central,
                           16, "rho"),
            5.7);
}

TEST(Central, RunsWithEveryMethodAndOneExchangeAStage) {
  for (const std::string& method : method_names()) {
    const std::string scheme = concat(central, "-ts_mdrk_type ", method);
    const Result wave = solve("-problem density_wave -da_grid_x 32" + scheme);
    EXPECT_LT(wave.error("rho"), method == "taylor2" ? 1e-3 : 2e-5) << method;
    EXPECT_EQ(wave.figures.halo_exchanges_per_step, method_info(scheme).stages) << method;
    EXPECT_LT(solve("-problem sod" + scheme).error("rho"), 3.5e-3) << method;
  }
}

TEST(Central, MovesADensityWithoutMakingSound) {
  for (const char* density : {"1+0.9*sin(2*pi*x)", "1+(abs(x-0.5)<0.2)"}) {
    const Result result = solve(concat(
        "-equation euler -initial_u 1 -initial_p 1 -da_grid_x 40 -ts_max_time 2 -initial_rho ", density, central));
    EXPECT_LT(largest_difference(result.rows[0], result.rows[1]), 1e-12) << density;
  }
}

TEST(Central, ShocksAndContactsOvershootByUnderAHundredth) {
  for (const std::string& scheme : both_steps) {
    for (const double mach : {1.001, 1.05, 1.5, 3.0, 10.0}) {
      const double density = 6.0 * mach * mach / (mach * mach + 5.0);
      const Result shock =
          solve(concat("-equation euler -riemann_x 0.3 -da_grid_x 200 -riemann_right 1,0,1/1.4 -riemann_left ",
                       exact_text(density), ",", exact_text(mach * (1.0 - 1.0 / density)), ",",
                       exact_text((7.0 * mach * mach - 1.0) / 8.4), " -ts_max_time ", 0.5 / mach, scheme));
      EXPECT_LT(std::ranges::max(shock.rows[0]) - density, 0.01 * (density - 1.0)) << mach << scheme;
      EXPECT_LT(1.0 - std::ranges::min(shock.rows[0]), 0.01 * (density - 1.0)) << mach << scheme;
    }
    for (const double jump : {0.001, 1.0, 999.0}) {
      const Result contact =
          solve(concat("-equation euler -initial_u 1 -initial_p 1 -da_grid_x 100 -ts_max_time 1 ",
                       "-initial_rho 1+", jump, "*(abs(x-0.5)<0.25)", scheme));
      EXPECT_LT(std::ranges::max(contact.rows[0]) - 1.0, 1.01 * jump) << jump << scheme;
      EXPECT_GT(std::ranges::min(contact.rows[0]) - 1.0, -0.01 * jump) << jump << scheme;
    }
  }
}

TEST(Central, SurvivesTheViolentProblemsAndKeepsTheirSymmetry) {
  for (const std::string& scheme : both_steps) {
    for (const char* problem : {"blast_wave", "leblanc", "double_rarefaction", "jet -da_grid_x 64",
                                "double_mach -da_grid_x 60", "rayleigh_taylor -da_grid_x 16"})
      EXPECT_LT(solve(concat("-problem ", problem, scheme)).drift(), 1e-12) << problem << scheme;
    for (const char* problem : {"sedov_2d -da_grid_x 30", "noh_2d -da_grid_x 24", "sedov_3d -da_grid_x 12"})
      EXPECT_EQ(solve(concat("-problem ", problem, scheme)).asymmetry(), 0.0) << problem << scheme;
  }
}

TEST(Central, HasNoCarbuncle) {
  const Result shock = solve(
      "-equation euler -domain 0,50,0,24 -da_grid_x 50 -boundary wall -boundary_left fixed "
      "-initial_rho 1+1e-6*sin(1e3*y*y+7*x) -initial_u 1 -initial_p 1e-3 -ts_max_time 100 -preset turbulence");
  EXPECT_LT(largest_magnitude(shock.rows[2]), 1e-3);
}

TEST(Central, LeavesAnAtmosphereAtRest) {
  const std::string air =
      "-equation euler -domain 0,1,0,2 -da_grid_x 12 -source_rho_v -rho -source_E -rho_v "
      "-initial_rho exp(-y) -initial_u 1e-6*sin(77*x*y) -boundary_bottom wall -preset turbulence ";
  for (const char* top : {"wall", "outflow", "fixed"}) {
    const Result result = solve(concat(air, "-initial_p exp(-y) -ts_max_time 200 -boundary_top ", top));
    EXPECT_LT(largest_magnitude(result.rows[2]), 1e-6) << top;
  }
  // Here buoyancy is far faster than sound's crossing of a scale height of the pressure.
  EXPECT_LT(largest_magnitude(solve(air + "-initial_p 30+exp(-y) -ts_max_time 50 -boundary_top wall").rows[2]),
            1e-4);
}

TEST(Central, LetsAVortexOutOfEveryOpenSideAndFallsQuiet) {
  for (const char* sides : {"outflow", "fixed", "given -boundary_rho 1 -boundary_u 0.3 -boundary_v 0 -boundary_p 1",
                            "outflow -boundary_left given -boundary_left_rho_u 0.3",
                            "wall -boundary_left fixed -boundary_right y<2?outflow:wall"}) {
    const Result result = solve(concat(
        "-equation euler -domain -1,1,-1,1 -da_grid_x 24 -let_s exp(-20*(x^2+y^2)) -initial_rho 1 -initial_p 1 ",
        "-initial_u 0.3-y*s -initial_v x*s -ts_max_time 60 -preset turbulence -boundary ", sides));
    EXPECT_LT(largest_difference(result.rows[1], Values(result.rows[1].size(), 0.3)), 2e-3) << sides;
    EXPECT_LT(total_variation(result.rows[2]), 1e-2) << sides;
  }
}

TEST(Central, ItsLimitIsThatOfTheImaginaryAxis) {
  constexpr double largest_wavenumber = 1.5860;  // Of the sixth-order difference, in Lele's notation.
  EXPECT_NEAR(method_info(central).cfl_limit, std::sqrt(8.0) / largest_wavenumber, 2e-3);
  EXPECT_NEAR(method_info(central + "-ts_mdrk_type ssprk3").cfl_limit, std::sqrt(3.0) / largest_wavenumber, 2e-3);
}

/// Noise that is too faint for the sensor would grow past it if a step were too long.
TEST(Central, FindsAStableStepAtAnyMachNumber) {
  for (int seed = 0; seed < random_cases(12); ++seed) {
    Random random(seed);
    const double speed = random.pick<double>({0.0, 0.1, 1.0, 10.0});
    const std::string options = concat(
        "-equation euler -domain 0,1,0,", random.pick<double>({1.0, 0.5}), ",0,1 -da_grid_x 10 -da_grid_y 10 ",
        "-initial_rho 1 -initial_p 1+1e-9*sin(1e4*x*y*z) -ts_max_steps 150 -cfl 99 -initial_u ", speed,
        " -initial_v ", speed * random.uniform(-1, 1), " -initial_w ", speed * random.uniform(-1, 1), central,
        "-ts_mdrk_type ", random.pick<std::string>({"tdrk4", "tdrk4c", "tdrk3u", "rk4"}), " -boundary_back ",
        seed % 3 == 0 ? "fixed -boundary_front fixed" : "periodic");
    const Result result = solve(options);
    EXPECT_EQ(result.figures.steps_with_shocks, 0) << options;
    EXPECT_LT(largest_difference(result.rows[0], Values(1000, 1.0)), 1e-8) << options;
  }
}

TEST(Central, SoundAddsOverTheAxesAsARoot) {
  const Result rest = solve(
      "-equation euler -domain 0,10,0,10,0,10 -da_grid_x 10 -initial_rho 1.4 -initial_u 0 "
      "-initial_p 1 -ts_max_steps 1 -cfl 99" +
      central);
  EXPECT_NEAR(rest.figures.time, 0.9 * method_info(central).cfl_limit / std::sqrt(3.0), 1e-12);
}

TEST(Central, ShortensItsStepAtShocks) {
  const auto steps = [](const char* options) {
    return solve(concat("-problem lax", central, options)).figures.steps;
  };
  EXPECT_EQ(steps("-cfl 1.5"), steps(""));
  EXPECT_LT(steps("-cfl 1.5 -cfl_shocks 0.8"), 0.55 * steps(""));
}

TEST(Central, ServesWaterAndScalarLaws) {
  for (const char* problem : {"dam_break", "dry_dam_break", "jiang_shu", "buckley_leverett"}) {
    const Result z = solve(concat("-problem ", problem));
    const std::string& variable = z.figures.errors.begin()->first;
    for (const std::string& scheme : both_steps)
      EXPECT_LT(solve(concat("-problem ", problem, scheme)).error(variable), 1.25 * z.error(variable))
          << problem << scheme;
  }
  // A tilted surface in balance with a wind, which takes the general rule's damping for layers.
  const Result tilted = solve(
      "-equation shallow_water -initial_h 2-x -initial_u 0 -source_hu -h -boundary wall "
      "-da_grid_x 30 -ts_max_time 300 -preset turbulence");
  EXPECT_LT(largest_magnitude(tilted.rows[1]), 1e-5);
}

}  // namespace
}  // namespace mdflux::test::central_test
