// The analysis of tableaux.
#include <gmock/gmock.h>

#include <algorithm>

#include "math/bisect.hpp"
#include "solve.hpp"
#include "time/plan.hpp"
#include "time/tableau.hpp"

namespace mdflux::test::methods_test {
namespace {

using testing::HasSubstr;

TEST(Methods, HaveTheirPublishedOrders) {
  const std::map<std::string, int> orders{{"tdrk3", 3},    {"tdrk4", 4},   {"tdrk5", 5},   {"thdrk5", 5},
                                          {"taylor2", 2},  {"taylor3", 3}, {"taylor4", 4}, {"ssptdrk3", 3},
                                          {"ssptdrk4", 4}, {"ssprk3", 3},  {"rk4", 4},     {"ssprk104", 4},
                                          {"tdrk3u", 3},   {"tdrk4c", 4}};
  for (const std::string& name : method_names()) EXPECT_EQ(order_of(named_tableau(name)), orders.at(name)) << name;
}

TEST(Methods, ThePapersPrintedTdrk3TableHasOrderOne) {
  EXPECT_EQ(
      method_info(
          "-ts_mdrk_type custom -ts_mdrk_a1 0,0,1/2,0 -ts_mdrk_b1 2/3,1/3 -ts_mdrk_a2 0,0,1/8,0 -ts_mdrk_b2 1/6,0")
          .order,
      1);
}

TEST(Methods, ButchersSevenStageMethodHasOrderSix) {
  EXPECT_EQ(
      method_info(
          "-ts_mdrk_type custom -ts_mdrk_b1 11/120,0,27/40,27/40,-4/15,-4/15,11/120 -ts_mdrk_a1 "
          "0,0,0,0,0,0,0, 1/3,0,0,0,0,0,0, 0,2/3,0,0,0,0,0, 1/12,1/3,-1/12,0,0,0,0, -1/16,9/8,-3/16,-3/8,0,0,0, "
          "0,9/8,-3/8,-3/4,1/2,0,0, 9/44,-9/11,63/44,18/11,0,-16/11,0")
          .order,
      6);
}

TEST(Methods, AMethodThatIsThirdOrderOnlyOnLinearProblemsHasOrderTwo) {
  const auto method = method_info("-ts_mdrk_type custom -ts_mdrk_a1 0,0,0,1/3,0,0,0,1/2,0 -ts_mdrk_b1 0,0,1");
  EXPECT_THAT(method.stability_polynomial, testing::Pointwise(testing::DoubleEq(), Values{1, 1, 1.0 / 2, 1.0 / 6}));
  EXPECT_EQ(method.order, 2);
}

TEST(Methods, ATypedTableauRunsLikeTheNamedOne) {
  for (const std::string& space : both_schemes) {
    const std::string problem = space + "-problem lax -cfl 0.07 -cfl_max 0.08 -da_grid_x 40 ";
    EXPECT_EQ(
        solve(
            problem +
            "-ts_mdrk_type custom -ts_mdrk_a1 0,0,1/2,0 -ts_mdrk_b1 1,0 -ts_mdrk_a2 0,0,1/8,0 -ts_mdrk_b2 1/6,1/3")
            .checksum,
        solve(problem).checksum);
  }
}

TEST(Methods, ABadTableauIsRefusedWithTheEntryAtFault) {
  const std::map<std::string, std::string> cases{
      {"", "-ts_mdrk_b1"},
      {"-ts_mdrk_a1 0,1/2,1,0 -ts_mdrk_b1 1/2,1/2", "row 1, column 2"},
      {"-ts_mdrk_a1 0,0,1,0 -ts_mdrk_b1 1/2,1/2 -ts_mdrk_a2 0,0,0,1 -ts_mdrk_b2 0,0",
       "a2: the entry in row 2, column 2"},
      {"-ts_mdrk_a1 0,0,1 -ts_mdrk_b1 1/2,1/2", "a1 has 3 entries"},
      {"-ts_mdrk_a1 0,0,1,0 -ts_mdrk_b1 1/2,1/4", "sum to 0.75"},
      {"-ts_mdrk_b1 1 -ts_mdrk_b2 1/2,0", "b2 has 2 weights"},
      {"-ts_mdrk_b1 1 -ts_mdrk_a2 0", "needs its weights"},
      {"-ts_mdrk_b1 1/2,1/2", "needs its matrix"},
      {"-ts_mdrk_b1 1,1/0", "entry 2"}};
  for (const auto& [options, message] : cases) {
    EXPECT_THAT(complaint("-problem sod -ts_mdrk_type custom " + options), HasSubstr(message));
  }
}

TEST(Methods, KeepFewArrays) {
  const std::map<std::string, int> arrays{{"taylor4", 2},  {"ssprk3", 2}, {"tdrk4", 3}, {"rk4", 3},
                                          {"ssprk104", 3}, {"tdrk3u", 3}, {"tdrk4c", 3}};
  for (const auto& [name, count] : arrays) EXPECT_EQ(make_plan(named_tableau(name)).arrays, count) << name;
}

/// The least entry of Re, P and Q in the SSP theorem of Christlieb, Gottlieb, Grant and Seal, for K = 1/√2.
double least_shu_osher_weight(const Tableau& tableau, double r) {
  const int rows = tableau.size() + 1;
  Matrix solved;  // Of (I + rS + 2r²Ŝ) X = [e, rS, 2r²Ŝ], by forward substitution.
  double least = 0.0;
  for (int i = 0; i < rows; ++i) {
    Values row{1.0};
    for (const double entry : tableau.a[0][i]) row.push_back(r * entry);
    for (const double entry : tableau.a[1][i]) row.push_back(2.0 * r * r * entry);
    for (int j = 0; j < i; ++j) {
      for (std::size_t k = 0; k < row.size(); ++k) {
        row[k] -= (r * tableau.a[0][i][j] + 2.0 * r * r * tableau.a[1][i][j]) * solved[j][k];
      }
    }
    least = std::min(least, std::ranges::min(row));
    solved.push_back(row);
  }
  return least;
}

TEST(Methods, TheSspTwoDerivativeMethodsHaveThePublishedCoefficients) {
  for (const auto& [name, published] : {std::pair{"ssptdrk3", 1.04}, {"ssptdrk4", 1.3927}, {"tdrk4", 0.6788}}) {
    const Tableau tableau = named_tableau(name);
    EXPECT_NEAR(bisect(0.0, 3.0, [&](double r) { return least_shu_osher_weight(tableau, r) > -1e-13; }), published,
                1e-4)
        << name;
  }
}

TEST(Methods, TheSspMethodsArePlannedAsConvexCombinations) {
  for (const char* name : {"ssprk3", "ssprk104", "ssptdrk3", "ssptdrk4"}) {
    for (const Stage& stage : make_plan(named_tableau(name)).stages) {
      for (const auto& part : stage.base) EXPECT_GT(part.weight, 0.0) << name;
      EXPECT_GE(std::ranges::min(stage.slope.weights), 0.0) << name;
    }
  }
}

TEST(Methods, TheOptimisedOnesStartEachStageFromAConvexCombination) {
  for (const char* name : {"tdrk3u", "tdrk4c"}) {
    for (const Stage& stage : make_plan(named_tableau(name)).stages) {
      for (const auto& part : stage.base) EXPECT_GT(part.weight, -1e-15) << name;
      EXPECT_GT(stage.step_share, 0.0) << name;
    }
  }
}

TEST(Stability, LimitsMatchAnIndependentAnalysis) {
  const std::vector<std::string> methods{"tdrk3", "tdrk4", "tdrk5", "ssprk3", "rk4"};
  const std::map<std::string, Values> limits{
      {"weno", {1.34, 1.50, 1.13, 1.45, 1.68}},
      {"dg -dg_order 2", {0.485, 0.259, 0.257, 0.409, 0.464}},
      {"dg -dg_order 3", {0.232, 0.135, 0.134, 0.209, 0.235}},
      {"dg -dg_order 4", {0.135, 0.084, 0.083, 0.130, 0.145}},
      {"dg -dg_dissipation time_averaged", {0.136, 0.107, 0.107, 0.130, 0.145}}};
  for (const auto& [space, row] : limits) {
    for (std::size_t k = 0; k < methods.size(); ++k) {
      EXPECT_NEAR(method_info(concat("-space ", space, " -ts_mdrk_type ", methods[k])).cfl_limit / row[k], 1.0,
                  0.02)
          << space << " " << methods[k];
    }
  }
}

TEST(Stability, NoStepUnderTheLimitLetsAWaveGrow) {
  // The first has a narrow band of unstable steps, and stable ones beyond it.
  std::vector<std::string> schemes{"-space dg -dg_order 2 -dg_dissipation time_averaged -ts_mdrk_type tdrk3u"};
  for (const char* method : {"tdrk3u", "tdrk4c"}) {
    for (int order = 1; order <= 6; ++order)
      schemes.push_back(concat("-space dg -dg_order ", order, " -ts_mdrk_type ", method));
  }
  const auto run =
      "-problem advection_sine -initial_q abs(x)<0.5 -da_grid_x 40 -ts_max_time 1e6 -ts_max_steps 600 ";
  for (const std::string& scheme : schemes) {
    const double limit = method_info(scheme).cfl_limit;
    for (const double share : {0.8, 0.84, 0.88, 0.92, 0.96})
      EXPECT_LT(std::ranges::max(solve(concat(run, scheme, " -cfl ", share * limit)).rows[0]), 1.5) << scheme;
  }
}

TEST(Stability, RunsHoldJustUnderTheLimitAndBlowUpOverIt) {
  for (const char* space : {"weno -weno_weights linear", "dg -dg_order 3", "dg -dg_dissipation time_averaged"}) {
    for (const char* method :
         {"tdrk3", "tdrk4", "tdrk5", "thdrk5", "taylor4", "ssptdrk4", "tdrk3u", "ssprk3", "ssprk104"}) {
      const auto scheme = concat("-space ", space, " -ts_mdrk_type ", method);
      const double limit = method_info(scheme).cfl_limit;
      // A square wave excites every Fourier mode.
      const auto run =
          "-problem advection_sine -initial_q abs(x)<0.5 -da_grid_x 50 -ts_max_time 1e6 -ts_max_steps 2000 " +
          scheme;
      EXPECT_LT(std::ranges::max(solve(concat(run, " -cfl ", 0.98 * limit)).rows[0]), 1.5) << scheme;
      EXPECT_THAT(complaint(concat(run, " -cfl ", 1.4 * limit)), HasSubstr("above the stability limit")) << scheme;
    }
  }
}

TEST(Stability, DefaultsAreThePapersOrLieUnderTheLimit) {
  for (const char* method : {"tdrk3", "tdrk4", "tdrk5", "ssprk3", "rk4"}) {
    EXPECT_EQ(method_info(concat("-ts_mdrk_type ", method)).cfl, 0.4);
  }
  EXPECT_EQ(method_info("-space dg").cfl_max, 0.085);
  for (const std::string& method : method_names()) {
    for (const char* space : {"weno", "dg -dg_order 1", "dg -dg_order 4", "dg -dg_order 6"}) {
      const auto figures = method_info(concat("-space ", space, " -ts_mdrk_type ", method));
      EXPECT_LT(figures.cfl, figures.cfl_limit) << method << " " << space;
    }
  }
}

TEST(PetscIntegrators, AgreeWithOursToRoundOff) {
  const std::map<std::string, std::string> pairs{{"rk4", "-ts_type rk -ts_rk_type 4"},
                                                 {"ssprk104", "-ts_type ssp -ts_ssp_type rk104"}};
  for (const auto& [ours, theirs] : pairs) {
    // Local splitting, since with global splitting PETSc's stages and ours may be given slightly different speeds.
    for (const char* space : {"-weno_splitting local -cfl 0.4", "-space dg -cfl 0.1"}) {
      const auto problem = concat(
          "-problem density_wave -initial_u 1+0.1*cos(pi*x) -boundary fixed -ts_max_time 0.3 -da_grid_x 30 "
          "-positivity false ",
          space, " ");
      const auto reference = solve(problem + theirs);
      const auto result = solve(concat(problem, "-ts_mdrk_type ", ours));
      EXPECT_LT(largest_difference(result.rows[2], reference.rows[2]), 1e-12) << theirs << space;
      EXPECT_EQ(result.figures.halo_exchanges_per_step, reference.figures.halo_exchanges_per_step);
      EXPECT_LT(reference.drift(), 1e-13);
    }
  }
  const std::string sod = "-problem sod -positivity false ";
  EXPECT_LT(largest_difference(solve(sod + "-ts_mdrk_type rk4").rows[0], solve(sod + pairs.at("rk4")).rows[0]),
            1e-11);
}

TEST(PetscIntegrators, AreRefusedWhereALimiterOrDeepHaloIsAskedFor) {
  EXPECT_THAT(complaint("-problem sod -ts_type rk -space dg"), HasSubstr("-dg_limiter"));
  EXPECT_THAT(complaint("-problem sod -ts_type ssp -halo step"), HasSubstr("-halo"));
  EXPECT_THAT(complaint("-problem sod -ts_type rk -positivity true"), HasSubstr("-positivity"));
}

}  // namespace
}  // namespace mdflux::test::methods_test
