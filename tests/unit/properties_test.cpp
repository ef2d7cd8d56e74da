// Seeded random problems whose answers are checked: against the exact solution, and against each other.
#include <gtest/gtest.h>

#include <algorithm>

#include "random.hpp"
#include "solve.hpp"
#include "support/text.hpp"
#include "time/tableau.hpp"

namespace mdflux::test::properties_test {
namespace {

/// The sizes of the units in which a problem is written: of its first variable, of length and of time.
struct Units {
  double amount = 1.0;
  double length = 1.0;
  double time = 1.0;
};

/// Two states of one equation, which meet near the middle of [0, 1] and send no wave to its ends.
class RiemannProblem {
 public:
  RiemannProblem(std::string equation, Random& random) : equation_(std::move(equation)) {
    if (equation_ == "advection") constant_ = random.uniform(-2, 2);
    if (equation_ == "buckley_leverett") constant_ = random.decades(-2, 2);
    if (equation_ == "shallow_water") constant_ = random.decades(-1, 1);
    if (equation_ == "euler") constant_ = random.pick<double>({1.2, 1.4, 5.0 / 3});
    const double reach = equation_ == "buckley_leverett" && random.chance(0.5) ? 0.5 : 2.5;
    for (Values& state : states_) {
      state = {is_scalar() ? 0.5 + random.uniform(-reach, reach) : random.decades(-1, 1)};
      if (!is_scalar())
        state.push_back(random.uniform(-1, 1) * (equation_ == "euler" ? 1.0 : 0.3 * std::sqrt(constant_)));
      if (equation_ == "euler") state.push_back(random.decades(-1, 1));
    }
    jump_ = random.uniform(0.45, 0.55);
    time_ = 0.3 / fastest_wave();
  }

  [[nodiscard]] bool is_scalar() const { return equation_ != "euler" && equation_ != "shallow_water"; }
  [[nodiscard]] double lowest() const { return std::min(states_[0][0], states_[1][0]); }
  [[nodiscard]] double highest() const { return std::max(states_[0][0], states_[1][0]); }
  [[nodiscard]] std::string first_variable() const {
    return is_scalar() ? "q" : equation_ == "euler" ? "rho" : "h";
  }

  /// What the first variable of the mirror image is multiplied by.
  [[nodiscard]] double mirror_sign() const { return equation_ == "burgers" ? -1.0 : 1.0; }

  [[nodiscard]] RiemannProblem mirrored() const {
    RiemannProblem image = *this;
    std::swap(image.states_[0], image.states_[1]);
    for (Values& state : image.states_) state[is_scalar() ? 0 : 1] *= is_scalar() ? mirror_sign() : -1.0;
    if (equation_ == "advection") image.constant_ = -constant_;
    image.jump_ = 1.0 - jump_;
    return image;
  }

  /// Burgers' variable is a speed, and Buckley and Leverett's is a fraction that moves at a speed of one.
  [[nodiscard]] Units consistent(Units units) const {
    if (equation_ == "buckley_leverett") return {1.0, units.length, units.length};
    if (equation_ == "burgers") units.amount = units.length / units.time;
    return units;
  }

  [[nodiscard]] std::string options(const Units& units = {}) const {
    const double speed = units.length / units.time;
    const Values sizes{units.amount, speed, units.amount * speed * speed};
    const auto text = [&](const Values& state) {
      std::vector<std::string> parts;
      for (std::size_t v = 0; v < state.size(); ++v) parts.push_back(exact_text(state[v] * sizes[v]));
      return joined(parts, ",");
    };
    const std::map<std::string, std::string> constants{
        {"advection", "-advection_speed " + exact_text(constant_ * speed)},
        {"burgers", ""},
        {"buckley_leverett", "-buckley_leverett_m " + exact_text(constant_)},
        {"shallow_water", "-shallow_water_gravity " + exact_text(constant_ * speed * speed / units.amount)},
        {"euler", "-euler_gamma " + exact_text(constant_)}};
    return concat("-equation ", equation_, " ", constants.at(equation_), " -riemann_left ", text(states_[0]),
                  " -riemann_right ", text(states_[1]), " -domain 0,", exact_text(units.length), " -riemann_x ",
                  exact_text(jump_ * units.length), " -ts_max_time ", exact_text(time_ * units.time));
  }

 private:
  [[nodiscard]] double fastest_wave() const {
    double fastest = 0.0;
    for (const Values& state : states_) {
      if (equation_ == "advection") fastest = std::abs(constant_);
      if (equation_ == "burgers") fastest = std::max(fastest, std::abs(state[0]));
      if (is_scalar()) continue;
      const double c2 = constant_ * (equation_ == "euler" ? state[2] / state[0] : state[0]);
      fastest = std::max(fastest, 1.5 * (std::abs(state[1]) + std::sqrt(c2)));
    }
    for (int k = 0; equation_ == "buckley_leverett" && k <= 1000; ++k) {
      const double q = std::lerp(lowest(), highest(), k / 1000.0);
      const double mobility = q * q + constant_ * (1 - q) * (1 - q);
      fastest = std::max(fastest, std::abs(2 * constant_ * q * (1 - q)) / (mobility * mobility));
    }
    return fastest;
  }

  std::string equation_;
  double constant_ = 1.0;  // The equation's one parameter.
  std::array<Values, 2> states_;
  double jump_;
  double time_;
};

const std::vector<std::string> equations{"advection", "burgers", "buckley_leverett", "shallow_water", "euler"};

class RandomAnswers : public testing::TestWithParam<std::string> {
 protected:
  static bool is_dg() { return GetParam() == "dg"; }

  /// Any of the scheme's settings that capture shocks. The paper's DG dissipation amplifies rounding, so it is
  /// left out where two runs must agree closely.
  static std::string any_settings(Random& random, bool reproducible,
                                  const std::vector<std::string>& methods = method_names()) {
    std::string text = concat(" -space ", GetParam(), " -ts_mdrk_type ");
    text += random.chance(0.4) ? "tdrk4" : random.pick(methods);
    if (is_dg()) {
      text += concat(" -dg_order ", random.pick<int>({2, 3, 4, 4, 5, 6}));
      text += " -dg_riemann " + random.pick<std::string>({"llf", "hlle"});
      return text + " -dg_dissipation " + (reproducible || random.chance(0.5) ? "time_averaged" : "stage");
    }
    text += " -weno_splitting " + random.pick<std::string>({"global", "local"});
    return text + " -weno_weights " + random.pick<std::string>({"z", "z", "js"});
  }
};

INSTANTIATE_TEST_SUITE_P(Schemes, RandomAnswers, testing::Values("weno", "dg"),
                         [](const auto& scheme) { return scheme.param; });

TEST_P(RandomAnswers, RiemannProblemsConvergeToTheExactSolution) {
  for (const std::string& equation : equations) {
    for (int seed = 0; seed < random_cases(equation == "buckley_leverett" ? 16 : 4); ++seed) {
      Random random(seed);
      const RiemannProblem problem(equation, random);
      const std::string options = problem.options() + any_settings(random, false);
      // A contact that is captured at first order has an error in proportion to √Δx, which falls to 0.35 on 8 times
      // the cells. How sharp a lone shock is depends on where it stands in its cell, so one cell's error is
      // allowed.
      const std::string first = problem.first_variable();
      int cells = is_dg() ? 75 : 150;
      Result fine = solve(concat(options, " -da_grid_x ", cells));
      const auto converges_on_refining = [&] {
        const double coarse_error = fine.error(first);
        fine = solve(concat(options, " -da_grid_x ", cells *= 8));
        return fine.error(first) < std::max(0.4 * coarse_error, total_variation(fine.rows[0]) / cells);
      };
      // Waves that lie close together need a finer mesh before the rate shows.
      EXPECT_TRUE(converges_on_refining() || converges_on_refining()) << options;
      if (!problem.is_scalar()) continue;
      const double slack = 0.01 * (problem.highest() - problem.lowest());
      EXPECT_GT(std::ranges::min(fine.rows[0]), problem.lowest() - slack) << options;
      EXPECT_LT(std::ranges::max(fine.rows[0]), problem.highest() + slack) << options;
    }
  }
}

TEST_P(RandomAnswers, ASmallSignalOnALargeOffsetOvershootsNoMoreThanAlone) {
  // The list is fixed, and so are the cases. In a few others, the slight nonlinearity of the run that stands for
  // the signal alone changes which cells DG's limiter acts on, and with them the overshoot, by over the tolerance.
  const std::vector<std::string> methods{"tdrk3",   "tdrk4",    "tdrk5",    "thdrk5", "taylor2", "taylor3",
                                         "taylor4", "ssptdrk3", "ssptdrk4", "ssprk3", "rk4",     "ssprk104"};
  for (int seed = 0; seed < random_cases(8); ++seed) {
    Random random(seed);
    const double ratio = random.decades(3, 9);
    const double height = random.decades(-6, 3);
    const std::string pulse = concat(exact_text(height), "*(abs(x-0.5)<", random.uniform(0.1, 0.2), ")");
    const std::string settings = any_settings(random, true, methods) + " -da_grid_x 100 -ts_max_time 0.25 ";
    // Each problem carries a square pulse in its first variable at a speed of one, and the last two as sound.
    const auto overshoot = [&](int problem, double offset) {
      const std::string size = exact_text(offset);
      const std::string raised = concat(size, "+", pulse);
      const std::string velocity = concat(" -initial_u ", pulse, "/", size);
      const std::array problems{
          "-equation advection -initial_q " + raised,
          concat("-equation euler -initial_rho ", raised, " -initial_u 1 -initial_p ", 1e-3 * offset),
          concat("-equation euler -initial_rho ", raised, velocity, " -initial_p ", size, "/1.4+", pulse),
          concat("-equation shallow_water -initial_h ", raised, velocity, " -shallow_water_gravity 1/", size)};
      const auto [low, high] = std::ranges::minmax(solve(settings + problems[problem]).rows[0]);
      return std::max(high - offset - height, offset - low) / height;
    };
    // A fluid cannot do without an offset, so it is compared with the least on which the pulse is nearly linear.
    for (int problem = 0; problem < 4; ++problem) {
      EXPECT_LT(overshoot(problem, ratio * height), overshoot(problem, problem == 0 ? 0.0 : 1e3 * height) + 1e-3)
          << settings << "problem " << problem << ", seed " << seed;
    }
  }
}

TEST_P(RandomAnswers, MirroredDataGiveTheMirroredSolution) {
  for (const std::string& equation : equations) {
    for (int seed = 0; equation != "buckley_leverett" && seed < random_cases(6); ++seed) {
      Random random(seed);
      const RiemannProblem problem(equation, random);
      const std::string settings = any_settings(random, true) + " -da_grid_x 60";
      const Values plain = solve(problem.options() + settings).rows[0];
      Values image = solve(problem.mirrored().options() + settings).rows[0];
      std::ranges::reverse(image);
      for (double& value : image) value *= problem.mirror_sign();
      EXPECT_LT(largest_difference(plain, image), 1e-8 * total_variation(plain)) << problem.options() << settings;
    }
  }
}

TEST_P(RandomAnswers, AChangeOfUnitsGivesTheSameSolution) {
  for (const std::string& equation : equations) {
    for (int seed = 0; seed < random_cases(6); ++seed) {
      Random random(seed);
      const RiemannProblem problem(equation, random);
      const std::string settings = any_settings(random, true) + " -da_grid_x 60";
      const Units units =
          problem.consistent({random.decades(-12, 12), random.decades(-9, 9), random.decades(-9, 9)});
      const Values plain = solve(problem.options() + settings).rows[0];
      Values scaled = solve(problem.options(units) + settings).rows[0];
      for (double& value : scaled) value /= units.amount;
      EXPECT_LT(largest_difference(plain, scaled), 1e-8 * total_variation(plain))
          << problem.options(units) << settings;
    }
  }
}

}  // namespace
}  // namespace mdflux::test::properties_test
