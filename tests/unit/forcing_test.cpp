// Runs that sources and given sides take far from their initial data, and the options that say so.
#include <gmock/gmock.h>

#include <numeric>

#include "forcing/feedback.hpp"
#include "solve.hpp"

namespace mdflux::test::drive_test {
namespace {

using testing::HasSubstr;

const std::string inflow = " -boundary outflow -boundary_left given ";
const std::string gas_at_rest = "-equation euler -initial_rho 1.4 -initial_u 0 -initial_p 1 ";
const std::string dry = "-equation shallow_water -initial_h 0 -initial_u 0 ";
const std::array schemes{" -da_grid_x 100 ", " -da_grid_x 40 -space dg "};

double mean(const Values& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

struct Known {
  std::string options;
  std::string variable;
  double error;
};

void expect_answers(const std::vector<Known>& cases) {
  for (const auto& [options, variable, error] : cases) {
    for (const char* scheme : schemes) {
      const Result result = solve(options + scheme);
      EXPECT_LT(result.error(variable), error) << options << scheme;
      EXPECT_LT(result.drift(), 1e-11) << options << scheme;
    }
  }
}

TEST(Forcing, ASideMayDriveARunHardFromRest) {
  expect_answers({
      {"-equation burgers -initial_q 0 -boundary_q t>0.5?100:0 -ts_max_time 0.51 -exact_q x<0.5?100:0" + inflow,
       "q", 0.7},
      {"-equation advection -initial_q 0 -boundary_q 1e-9*(t-x>0.5) -ts_max_time 1 -exact_q 1e-9*(x<0.5)" + inflow,
       "q", 2e-11},
      {gas_at_rest + inflow +
           "-let_s x<10*(t-0.1) -boundary_rho s?8:1.4 -boundary_u s?8.25:0 -boundary_p s?116.5:1 -ts_max_time 0.15 "
           "-exact_rho s?8:1.4",
       "rho", 0.16},
      {dry + inflow + "-boundary_h t>1 -boundary_u 2*(t>1) -ts_max_time 1.2 -exact_h x<0.2?1:x<0.8?((4-5*x)/3)^2:0",
       "h", 0.01},
  });
}

TEST(Forcing, AWaterFloodIsTheRiemannSolution) {
  for (const char* scheme : schemes) {
    const std::string common = concat("-equation buckley_leverett -ts_max_time 0.5", scheme);
    const Result flood = solve(common + inflow + "-initial_q 0 -boundary_q 1");
    // With M = 1/3 the front has q = 1/2 and the speed 3/2.
    const auto front = std::ranges::find_if(flood.rows[0], [](double q) { return q < 0.25; });
    EXPECT_NEAR(flood.x[front - flood.rows[0].begin()], 0.75, 0.04) << scheme;
    EXPECT_NEAR(mean(flood.rows[0]), 0.5, 0.02) << scheme;
  }
}

TEST(Forcing, ASourceMayDriveARunHardFromRest) {
  expect_answers({
      {"-equation advection -initial_q 0 -source_q 1e6*sin(2*pi*x) -ts_max_time 0.5 -exact_q -1e6*cos(2*pi*x)/pi",
       "q", 0.03},
      {gas_at_rest + "-source_rho_u 100*rho -source_E 100*rho_u -ts_max_time 0.1 -exact_E 72.5", "E", 1e-10},
      {dry + "-source_h 0.1 -ts_max_time 2 -exact_h 0.2", "h", 1e-14},
  });
}

TEST(Forcing, ASourceMayPushWaterOverADryBed) {
  const std::string slope = dry + "-initial_h x<0.5 -source_hu 5*h -ts_max_time 0.5 ";
  // Ritter's dam break, in a frame that falls along the slope.
  expect_answers(
      {{slope + "-domain -0.5,4.5 -boundary outflow -let_s (x-0.5)/t-2.5*t -exact_h s<-1?1:s<2?((2-s)/3)^2:0", "h",
        0.03}});
  EXPECT_NEAR(mean(solve(slope + "-boundary wall").rows[0]), 0.5, 1e-13);
}

TEST(Forcing, SlowWavesLeapOverNoPulse) {
  const std::string slow = "-equation burgers -initial_q 0.01 -ts_max_time 1 ";
  expect_answers({{slow + "-source_q t>0.3&&t<0.301?1000:0 -exact_q 1.01", "q", 1e-3},
                  {slow + "-source_q 100*exp(-(100*t-37)^2) -exact_q 0.01+sqrt(pi)", "q", 5e-3},
                  {slow + "-source_q sin(200*t) -exact_q 0.01+(1-cos(200*t))/200", "q", 3e-3}});
  EXPECT_NEAR(mean(solve(slow + inflow + "-boundary_q t>0.3&&t<0.32?3:0.01").rows[0]), 0.1, 0.02);
}

TEST(Forcing, ASourceMayStiffenAtATimeOrAThreshold) {
  const std::string zero = "-equation advection -initial_q 0 ";
  expect_answers({{zero + "-source_q t>0.1?1e4*(2-q):0 -ts_max_time 0.11 -exact_q 2", "q", 1e-12}});
  for (const char* end : {"0.105", "0.113", "0.13"})
    expect_answers({{zero + "-source_q 1-1e4*max(q-0.1,0) -exact_q 0.1001 -ts_max_time " + end, "q", 1e-9}});
}

TEST(Forcing, OnlyVariablesThatActOnTheirOwnSourceCanBeStiff) {
  const std::map<std::string, std::vector<int>> cases{
      {"-source_rho_u -t*rho -source_E -t*rho_u", {}},
      {"-source_rho_u -t*rho -source_E -t*rho*u", {2}},
      {"-source_rho_u -rho_u -source_E rho_u", {1}},
      {"-source_rho_u x>0.5?p:0 -source_E rho_u", {1, 2}},
      {"-source_rho E -source_rho_u rho -source_E rho_u", {0, 1, 2}}};
  const std::string gas = gas_at_rest + "-ts_max_time 1 ";
  for (const auto& [source, expected] : cases)
    EXPECT_EQ(variables_with_feedback(problem_of(gas + source)), expected) << source;
}

TEST(Forcing, AStepFollowsALoopAmongSomeOfTheVariables) {
  // From t = 0.01 on, the momenta turn at the rate 2000, and drive an energy that does not act back.
  const Result result = solve(
      "-equation euler -domain 0,1,0,1 -da_grid_x 6 -initial_rho 1 -initial_u 0.1 -initial_p 1 -ts_max_time 0.02 "
      "-let_w 2000*(t>0.01) -source_rho_u w*rho_v -source_rho_v -w*rho_u -source_E rho_u "
      "-exact_rho 1 -exact_u 0.1*cos(2000*(t-0.01)) -exact_v -0.1*sin(2000*(t-0.01)) -exact_p 1");
  EXPECT_LT(result.error("rho_v"), 2e-3);
}

TEST(Forcing, FourierModesGiveTheExactSolution) {
  // The source is the derivative of the solution along the flow.
  const std::string options =
      "-equation advection -domain 0,1,0,1 -ts_max_time 0.2 "
      "-let_a 2*pi*(x+y)-3*t -let_b 2*pi*y+t -exact_q sin(a)+sin(2*pi*x)*cos(b) "
      "-initial_q sin(2*pi*(x+y))+sin(2*pi*x)*cos(2*pi*y) "
      "-source_q (2*pi-3)*cos(a)+2*pi*cos(2*pi*x)*cos(b)-sin(2*pi*x)*sin(b) ";
  for (const std::string& scheme : both_schemes)
    EXPECT_GT(observed_order(options + scheme, 16, "q"), 3.7) << scheme;
}

TEST(Forcing, ARunThatCannotGoOnNamesTheSource) {
  const std::string one = "-equation advection -initial_q 1 -ts_max_time 2 -source_q ";
  EXPECT_THAT(complaint(one + "q^2"), HasSubstr("too stiff for explicit steps"));
  EXPECT_THAT(complaint(one + "-1e12*q"), HasSubstr("the source, which is stiff"));
  EXPECT_THAT(complaint(one + "sqrt(0.5-t)"), HasSubstr("the source of q is not finite at x = 0.005, t = 0.5"));
  EXPECT_THAT(complaint(gas_at_rest + "-source_E -10 -ts_max_time 1"), HasSubstr("The source may be the cause"));
}

TEST(Forcing, GravityPushesNoMassThroughAWall) {
  for (const char* scheme : {"-da_grid_x 16", "-da_grid_x 8 -space dg"}) {
    const Result result = solve(gas_at_rest + scheme +
                                " -domain 0,1,0,1 -boundary wall -source_rho_u -3*rho*(1+x) -source_rho_v 2*rho "
                                "-source_E 2*rho_v-3*rho_u*(1+x) -ts_max_time 0.3");
    EXPECT_GT(std::ranges::max(result.rows[0]), 2.0);
    EXPECT_NEAR(mean(result.rows[0]), 1.4, 1e-13) << scheme;
  }
}

TEST(Forcing, OpenVariablesFollowTheFlow) {
  // Behind a bore into h = 1 with g = 1, (hu)² = h(h + 1)(h − 1)²/2. Behind a Mach 1.2 shock, p = 1.51333.
  const std::string bore = "-equation shallow_water -initial_h 1 -initial_u 0 -boundary_hu sqrt(1.32)*0.2 ";
  for (const char* scheme : schemes) {
    const auto behind = [&](const std::string& options, int row) {
      const Values values = solve(options + inflow + scheme + "-ts_max_time 0.6").rows[row];
      return values[values.size() / 3];
    };
    EXPECT_NEAR(behind(bore, 0), 1.2, 0.005) << scheme;
    EXPECT_NEAR(behind(gas_at_rest + "-boundary_p 1.51333", 0), 1.87826, 0.02) << scheme;
    EXPECT_NEAR(behind(gas_at_rest + "-boundary_rho_u 0.57391", 0), 1.87826, 0.02) << scheme;
  }
  // Onto dry land a discharge comes at its critical depth, which is 1 here.
  EXPECT_NEAR(solve(dry + inflow + "-boundary_hu 1 -ts_max_time 0.3").rows[0][0], 1.0, 0.05);
}

TEST(Forcing, AFlowAlongMixedSidesStaysUniform) {
  const std::string flow =
      "-equation euler -initial_rho 1 -initial_u 0.5 -initial_p 1 -boundary_rho 1 -boundary_u 0.5 -exact_E 2.625 "
      "-boundary x<0.3?wall:x<0.5?given:x<0.7?fixed:outflow -boundary_left y<0.5?given:fixed -ts_max_steps 5 ";
  for (const char* domain : {"-domain 0,1,0,1 ", "-domain 0,1,0,1,0,1 "}) {
    for (const char* scheme : {"-da_grid_x 10", "-da_grid_x 6 -space dg -dg_order 2"})
      EXPECT_LT(solve(flow + domain + scheme).error("E", "linf"), 1e-13) << domain << scheme;
  }
}

TEST(Forcing, BundledProblemsRunWithBothSchemesAndNoWarning) {
  testing::internal::CaptureStderr();
  for (const char* problem : {"double_mach -da_grid_x 48", "jet -da_grid_x 30", "noh_2d -da_grid_x 12"}) {
    for (const char* scheme : {"", " -space dg -dg_order 2"})
      EXPECT_LT(solve(concat("-problem ", problem, scheme)).drift(), 1e-13) << problem << scheme;
  }
  const Values density = solve("-problem rayleigh_taylor -da_grid_x 16").rows[0];
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  for (std::size_t i = 0; i < density.size(); ++i) ASSERT_EQ(density[i], density[i ^ 15U]);
}

TEST(Forcing, AUsersOptionsOverrideABundledProblems) {
  const std::string jet = "-problem jet -da_grid_x 20 -ts_max_steps 3 ";
  EXPECT_EQ(total_variation(solve(jet + "-boundary outflow").rows[1]), 0.0);
  EXPECT_EQ(solve(jet + "-boundary_u 7").checksum, solve(jet + "-boundary_left_u 7").checksum);
}

TEST(Forcing, BadOptionsAreRefused) {
  const std::map<std::string, std::string> words{
      {"-boundary outflow -boundary_left_p 1", "it needs -boundary_left given"},
      {"-boundary_p 1", "no side is given"},
      {"-boundary given", "a given side needs a formula"},
      {"-boundary given -boundary_rho 0", "the density is not positive"},
      {"-boundary gvien", "gvien"},
      {"-boundary \"x < 1 ? wal : outflow\"", "wal"},
      {"-boundary \"t < 1 ? wall : outflow\"", "the time has no meaning here"},
      {"-boundary \"-x < 0 ? wall : 3\"", "none of outflow, wall, no_slip, fixed and given"},
      {"-boundary \"x < 1 ? wall : periodic\"", "only a whole side can be periodic"},
      {"-source_p 1", "a source belongs to a conserved variable"}};
  for (const auto& [options, expected] : words)
    EXPECT_THAT(complaint(concat(gas_at_rest, "-ts_max_time 1 ", options)), HasSubstr(expected));
}

TEST(Forcing, ADampingSourceAndTheWavesShareTheStableStep) {
  // Either alone would be stable at DG's default step.
  for (const char* method : {"ssprk3", "rk4", "tdrk4"}) {
    const Result result = solve(
        concat("-equation advection -space dg -dg_limiter none -da_grid_x 20 -ts_max_time 2 -ts_mdrk_type ", method,
               " -let_wave sin(2*pi*(x-t)) -initial_q sin(2*pi*x) -exact_q wave -source_q 70*(wave-q)"));
    EXPECT_LT(result.error("q"), 1e-4) << method;
  }
}

}  // namespace
}  // namespace mdflux::test::drive_test
