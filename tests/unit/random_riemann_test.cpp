// Seeded random Riemann problems. They are extreme, and must be survived.
#include <gtest/gtest.h>

#include "random.hpp"
#include "solve.hpp"
#include "time/tableau.hpp"

namespace mdflux::test::random_riemann_test {
namespace {

class RandomProblem : Random {
 public:
  explicit RandomProblem(int seed) : Random(seed) {
    const bool water = chance(0.3);
    const double gamma = water ? 2.0 : pick<double>({1.1, 1.4, 1.4, 5.0 / 3, 3.0});
    options = water ? "-equation shallow_water" : concat("-equation euler -euler_gamma ", gamma);
    double fastest = 0.0;
    const bool dry = water && chance(0.3);
    for (const std::string side : {"left", "right"}) {
      const double density = std::pow(10.0, uniform(-4, 4));
      const double pressure = water ? 0.5 * density * density : std::pow(10.0, uniform(-4, 4));
      const double c = std::sqrt(gamma * pressure / density);
      const double u = c * pick<double>({-1, -1, 0, 1, 1}) * std::pow(10.0, uniform(-1, 2));
      const bool empty = dry && side == (seed % 2 == 0 ? "left" : "right");
      options += concat(" -riemann_", side, " ", empty ? 0.0 : density, ",", u, water ? "" : concat(",", pressure));
      if (!empty) fastest = std::max(fastest, std::abs(u) + c);
    }
    options += concat(" -ts_max_time ", 0.4 / fastest, " -riemann_x ", uniform(0.3, 0.7));
    options += " -boundary " + pick<std::string>({"outflow", "outflow", "wall", "periodic", "fixed"});
    options += " -ts_mdrk_type " + (chance(0.3) ? "tdrk4" : pick(method_names()));
    options += " -halo " + pick<std::string>({"stage", "step"});
    options += chance(0.5) ? weno_options(water) : dg_options();
  }

  std::string options;

 private:
  std::string weno_options(bool water) {
    std::string text = " -da_grid_x 64 -weno_splitting " + pick<std::string>({"global", "local"});
    text += " -weno_weights " + pick<std::string>({"z", "z", "js", "central", "central"});
    return text + (chance(water ? 0.2 : 0.3) ? " -weno_average roe" : "");
  }

  std::string dg_options() {
    std::string text = concat(" -da_grid_x 32 -space dg -dg_order ", pick<int>({1, 2, 3, 4, 4, 4, 5, 6}));
    text += " -dg_riemann " + pick<std::string>({"llf", "hlle"});
    return text + " -dg_dissipation " + pick<std::string>({"stage", "time_averaged"});
  }
};

void expect_positive(const Result& result, bool water) {
  for (std::size_t i = 0; i < result.x.size(); ++i) {
    const double density = result.rows[0][i];
    const double momentum = result.rows[1][i];
    ASSERT_TRUE(water ? density >= 0.0 : density > 0.0 && 2.0 * density * result.rows[2][i] > momentum * momentum)
        << "cell " << i;
  }
}

TEST(RandomRiemannProblems, StayPositiveAndConservative) {
  for (int seed = 0; seed < random_cases(400); ++seed) {
    // A run whose step has collapsed meets this limit, and does not finish.
    const std::string options = RandomProblem(seed).options + " -ts_max_steps 20000";
    SCOPED_TRACE(options);
    EXPECT_NO_THROW({
      const Result result = solve(options);
      EXPECT_EQ(result.figures.status, "finished");
      EXPECT_LT(result.drift(), 1e-12);
      expect_positive(result, result.figures.conservation_drift.contains("h"));
    });
  }
}

}  // namespace
}  // namespace mdflux::test::random_riemann_test
