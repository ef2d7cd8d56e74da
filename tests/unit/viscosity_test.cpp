// The diffusive flux away from walls: its order, its known solutions, its step, and what is refused.
#include <gmock/gmock.h>

#include <numeric>

#include "random.hpp"
#include "solve.hpp"
#include "support/text.hpp"
#include "time/tableau.hpp"

namespace mdflux::test::viscosity_test {
namespace {

using testing::HasSubstr;

const std::string heat = "-equation advection -advection_speed 0 ";
const std::vector<std::string> upwind_and_central{" ", " -preset turbulence "};

/// A gas whose density r, temperature h and velocity a + b sin s depend on s = k·x − t, with the sources that make
/// it so. The wave is oblique, and both shears and compresses. A let that ends in 1 is a derivative by s.
std::string manufactured(int dimensions) {
  constexpr std::array k{1.0, 2.0, -1.0};
  constexpr std::array a{0.3, 0.2, -0.1};
  constexpr std::array b{0.2, -0.3, 0.25};
  const auto with_k = [&](const auto& other) {
    return std::inner_product(k.begin(), k.begin() + dimensions, other.begin(), 0.0);
  };
  std::string phase = "0";
  std::string domain;
  std::string momenta;
  std::string energy = concat("2.5*(mass*h+r*c*h1)+p1*(c+1)+r*h*c1-5*", with_k(k), "*(m1*h1-0.3*m*sin(s))");
  for (int d = 0; d < dimensions; ++d) {
    const char name = "uvw"[d];
    const std::string u = concat("(", a[d], "+(", b[d], ")*sin(s))");
    const std::string u1 = concat("(", b[d], ")*cos(s)");
    const std::string shear = exact_text(with_k(k) * b[d] + k[d] * with_k(b) / 3.0);
    const std::string force = concat("(", shear, ")*(m1*cos(s)-m*sin(s))");
    phase += concat("+(", k[d], ")*", "xyz"[d]);
    domain += concat(d > 0 ? "," : "", "0,6.283185307179586");
    momenta += concat(" -initial_", name, " ", a[d], "+(", b[d], ")*sin(s0) -exact_", name, " ", u, " -source_rho_",
                      name, " mass*", u, "+r*c*", u1, "+(", k[d], ")*p1-", force);
    energy += concat("+mass*", u, "^2/2+r*c*", u, "*", u1, "-", u, "*", force, "-", u1, "*(", shear, ")*m*cos(s)");
  }
  return concat(
      "-equation euler -domain ", domain, " -let_s0 ", phase, " -let_s s0-t ",
      "-euler_prandtl 0.7 -euler_viscosity 0.05*T^2*(1.5+cos(s)) ",
      "-let_r 1+0.2*cos(s) -let_r1 -0.2*sin(s) -let_h 1+0.3*sin(s) -let_h1 0.3*cos(s) ",
      "-let_m 0.05*h^2*(1.5+cos(s)) -let_m1 0.05*(2*h*h1*(1.5+cos(s))-h^2*sin(s)) -let_c ", with_k(a), "-1+(",
      with_k(b), ")*sin(s) -let_c1 (", with_k(b), ")*cos(s) ",
      "-let_p1 r1*h+r*h1 -let_mass r1*c+r*c1 -source_rho mass -source_E ", energy, momenta,
      " -initial_rho 1+0.2*cos(s0) -initial_p (1+0.2*cos(s0))*(1+0.3*sin(s0)) -exact_rho r -exact_p r*h ");
}

TEST(Viscosity, HasOrderFourWithEveryChoiceOfWeights) {
  for (const char* weights : {"z", "js", "linear", "hybrid", "central"}) {
    const std::string wave = concat(manufactured(1), "-ts_max_time 0.5 -weno_weights ", weights);
    for (const char* variable : {"rho_u", "E"}) EXPECT_GT(observed_order(wave, 128, variable), 3.9) << weights;
  }
}

TEST(Viscosity, HasOrderFourInTwoAndThreeDimensions) {
  const std::string central = "-weno_weights central ";
  for (const char* variable : {"rho_u", "rho_v", "E"})
    EXPECT_GT(observed_order(manufactured(2) + central + "-ts_max_time 0.1", 32, variable), 3.9) << variable;
  EXPECT_GT(observed_order(manufactured(3) + central + "-ts_max_time 0.01 -ts_dt 0.005", 20, "rho_w"), 3.7);
}

TEST(Viscosity, HasEachMethodsOrderInTime) {
  const std::string wave =
      heat +
      "-advection_diffusivity 0.01*(1+q^2)*(2+sin(3*t+2*pi*x)) -initial_q sin(2*pi*x) -ts_max_time 0.32 "
      "-da_grid_x 16 -ts_mdrk_type ";
  for (const std::string& method : method_names()) {
    const auto at = [&](double dt) { return solve(concat(wave, method, " -ts_dt ", dt)).rows[0]; };
    const double order =
        std::log2(largest_difference(at(0.008), at(0.004)) / largest_difference(at(0.004), at(0.002)));
    EXPECT_GT(order, method_info("-ts_mdrk_type " + method).order - 0.3) << method;
  }
}

TEST(Viscosity, DampsTheWaveThatChangesSignFromCellToCell) {
  const std::string wave = heat + "-advection_diffusivity 1 -domain 0,16 -da_grid_x 16 -initial_q sin(pi*x) ";
  const double first = solve(wave + "-ts_max_time 0").rows[0][0];
  EXPECT_NEAR(solve(wave + "-ts_max_time 1 -ts_dt 0.01").rows[0][0] / first, std::exp(-49.0 / 9.0), 1e-8);
}

TEST(Viscosity, FindsBeckersShock) {
  // By Becker's equation, the slope is steepest at the geometric mean of the two speeds.
  const double u = std::sqrt(2.0 * 0.75);
  const double exact = 2.0 * 2.4 * (u - 2.0) * (u - 0.75) / (2.8 * u) / (4.0 / 3.0 * 0.02);
  for (const std::string& scheme : upwind_and_central) {
    const Result shock = solve("-problem viscous_shock -ts_max_time 0.3" + scheme);
    const auto speed = [&](std::size_t i) { return shock.rows[1][i] / shock.rows[0][i]; };
    double steepest = 0.0;
    for (std::size_t i = 1; i < shock.x.size(); ++i)
      steepest = std::min(steepest, 400.0 * (speed(i) - speed(i - 1)));
    EXPECT_NEAR(steepest / exact, 1.0, 0.003) << scheme;
  }
}

TEST(Viscosity, CarriesTaylorsShockOfBurgersEquation) {
  const std::string shock =
      "-equation burgers -burgers_viscosity 0.02 -domain -1,1 -initial_q 0.5-tanh(x/0.04) -boundary fixed "
      "-exact_q 0.5-tanh((x-0.5*t)/0.04) -ts_max_time 0.5 ";
  EXPECT_LT(solve(shock + "-da_grid_x 200").error("q", "linf"), 2e-4);
  EXPECT_GT(observed_order(shock, 200, "q"), 3.7);
}

TEST(Viscosity, SpreadsAlongEachAxisOfUnequalCells) {
  const Result wave = solve(
      "-equation advection -advection_speed 1,0,-0.5 -advection_diffusivity 0.02 -domain 0,1,0,2,0,3 -da_grid_x 16 "
      "-da_grid_y 20 -da_grid_z 24 -initial_q sin(2*pi*(x+y/2+z/3)) -ts_max_time 0.5 "
      "-exact_q sin(2*pi*(x-t+y/2+(z+t/2)/3))*exp(-0.08*pi^2*(1+1/4+1/9)*t)");
  EXPECT_LT(wave.error("q", "linf"), 4e-4);
}

TEST(Viscosity, TreatsXAndYAlike) {
  for (const std::string& scheme : upwind_and_central) {
    const std::string box =
        "-problem implosion -da_grid_x 24 -ts_max_time 0.1 -euler_viscosity 1e-4*sqrt(T)" + scheme;
    EXPECT_EQ(solve(box).asymmetry(), 0.0);
    EXPECT_LT(solve(box + "-boundary no_slip -boundary_right_v y -boundary_top_u x").asymmetry(), 1e-13);
  }
}

TEST(Viscosity, KeepsTheViolentProblemsPositive) {
  for (const char* problem :
       {"blast_wave -euler_viscosity 1e-3", "leblanc -euler_viscosity 1e-3",
        "double_rarefaction -euler_viscosity 1e-4", "jet -da_grid_x 80 -da_grid_y 40 -euler_viscosity 1e-3*sqrt(T)",
        "noh_2d -da_grid_x 30 -euler_viscosity 1e-3", "sedov_3d -da_grid_x 12 -euler_viscosity 1e-3*rho"}) {
    for (const std::string& scheme : upwind_and_central)
      EXPECT_LT(solve(concat("-problem ", problem, scheme)).drift(), 1e-13) << problem;
  }
}

TEST(Viscosity, TheStepIsStableAtAnyShareOfDiffusion) {
  Random random(22);
  for (const std::string& method : method_names()) {
    for (const char* weights : {"linear", "central"}) {
      const double viscosity = random.decades(-2.0, 0.0);
      const std::string noise = concat(
          "-equation euler -domain 0,1,0,1 -da_grid_x 14 -da_grid_y 18 -initial_rho 1 -initial_p 1 -initial_u ",
          random.uniform(-1.0, 1.0),
          "+1e-6*sin(1e4*x*y) -initial_v 1e-6*sin(7e3*x*y) -exact_rho 1 -ts_max_steps 150 ", "-euler_prandtl ",
          random.uniform(0.5, 3.0), " -euler_viscosity ", viscosity, " -ts_mdrk_type ", method, " -weno_weights ",
          weights);
      const Result result = solve(noise);
      EXPECT_LT(result.error("rho", "linf"), 1e-6) << noise;
      EXPECT_LE(result.figures.rejected_steps, 1) << noise;
    }
  }
}

TEST(Viscosity, TheStepFollowsTheDiffusivity) {
  const std::string wave = heat + "-initial_q sin(2*pi*x) -da_grid_x 50 -ts_max_time 1 -advection_diffusivity ";
  const RunFigures steady = solve(wave + "0.1").figures;
  // TDRK4 is stable down to −2.785 on the real axis, and the shortest wave decays at 49/9 ν/Δx².
  const double fewest = 0.1 * 2500.0 * (49.0 / 9.0) / 2.785;
  EXPECT_THAT(steady.steps, testing::AllOf(testing::Gt(fewest), testing::Lt(1.2 * fewest)));
  EXPECT_EQ(steady.steps_limited_by_diffusion, steady.steps);
  EXPECT_EQ(solve(wave + "1e-6 -advection_speed 1").figures.steps_limited_by_diffusion, 0);
  EXPECT_EQ(solve(wave + "1e-4*t").figures.steps_limited_by_diffusion, 0);  // The rule for rest sets those steps.
  const std::string pulse = "?10:0 -advection_speed 1 -exact_q sin(2*pi*x)*exp(-0.04*pi^2)";
  for (const char* when : {"t>0.5&&t<0.501", "abs(t-0.51-1e-9*x)<0.0005"})
    EXPECT_LT(solve(concat(wave, when, pulse)).error("q", "linf"), 1e-3) << when;
  EXPECT_LT(solve(wave + "0.01 -advection_speed 1 -cfl 9 -exact_q sin(2*pi*x)*exp(-0.04*pi^2)").error("q", "linf"),
            1e-4);
  EXPECT_THAT(complaint(wave + "t>0.5?1e9:0"), HasSubstr("the diffusivity grew to 1e+09"));
  EXPECT_THAT(complaint(wave + "1 -ts_dt 0.001"), HasSubstr("Diffusion needs steps under"));
}

TEST(Viscosity, NothingDiffusesThroughAnOutflowSide) {
  const std::string rod = heat + "-advection_diffusivity 0.1 -boundary outflow -ts_max_time 0.5 ";
  const std::vector<std::pair<std::string, double>> amounts =
      solve(rod + "-initial_q 20*exp(-20*x) -da_grid_x 40").figures.budget[0].amounts;
  EXPECT_NEAR(amounts[1].second, amounts[0].second, 1e-14);
  EXPECT_GT(observed_order(rod + "-initial_q cos(pi*x) -exact_q cos(pi*x)*exp(-0.1*pi^2*t)", 20, "q"), 1.9);
}

TEST(Viscosity, ADiffusivityMayJump) {
  const Result layers =
      solve(heat +
            "-advection_diffusivity x<0.5?1:0.01 -let_e x<0.5?x/50.5:(100*x-49.5)/50.5 "
            "-initial_q 0 -exact_q e -boundary given -boundary_q e -ts_max_time 20 -da_grid_x 20");
  EXPECT_LT(layers.error("q", "linf"), 0.05);  // The layers meet within half a cell of their place.
}

TEST(Viscosity, OfZeroChangesNoBit) {
  EXPECT_EQ(solve("-problem sod -euler_viscosity 0").checksum, solve("-problem sod").checksum);
  EXPECT_TRUE(
      solve("-problem sod -euler_viscosity 1e-3").figures.errors.empty());  // Riemann's solution is no more.
}

TEST(Viscosity, RefusesWhatCannotWork) {
  for (const auto& [options, words] : std::vector<std::pair<std::string, std::string>>{
           {"-1", "-euler_viscosity is negative, -1, at x = 0.0025, t = 0 "},
           {"0.01-t", "-euler_viscosity is negative"},
           {"1e-3*(T-0.9)", "(rho = 0.125, u = 0, p = 0.1)"},
           {"sqrt(x-0.5)", "-euler_viscosity is not finite"},
           {"1e300", "more than 1e12 steps"},
           {"0.01 -euler_prandtl 0", "it must be greater than 0"},
           {"0.01 -space dg", "DG has no diffusive flux"}})
    EXPECT_THAT(complaint("-problem sod -euler_viscosity " + options), HasSubstr(words));
}

}  // namespace
}  // namespace mdflux::test::viscosity_test
