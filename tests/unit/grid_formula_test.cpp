// Formulas on the lines of a grid, where their separable parts come from factors.
#include "formula/grid_formula.hpp"

#include <gtest/gtest.h>

#include <bit>
#include <random>

#include "support/text.hpp"

namespace mdflux::test::grid_formula_test {
namespace {

using Where = std::array<double, 3>;
using Coefficients = std::array<double, 4>;

Formula compiled(const std::string& text, const std::string& f = "0") {
  return Formula({{text, "-a"}},
                 {.dimensions = 3, .has_time = true, .lets = {{"f", {f, "-let_f"}}}, .variables = {"q"}});
}

/// Evaluates with q = 2 + x + τ/2 and t = time + τ/4. With `is_line`, all the points take the first one's y and z.
template <class AnyFormula>
std::vector<Coefficients> along(AnyFormula& formula, const std::vector<Where>& points, int terms, double time,
                                bool is_line = false) {
  std::vector<std::vector<double>> rows(9, std::vector<double>(points.size() + simd_width, std::nan("")));
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (int axis = 0; axis < 3; ++axis) rows[axis][i] = points[i][axis];
    std::tie(rows[3][i], rows[4][i]) = std::pair(2.0 + points[i][0], 0.5);
  }
  const std::array<const double*, 4> q{rows[3].data(), rows[4].data()};
  const std::array results{rows[5].data(), rows[6].data(), rows[7].data(), rows[8].data()};
  formula.evaluate(
      {.count = std::ssize(points),
       .terms = terms,
       .place = {rows[0].data(), is_line ? nullptr : rows[1].data(), is_line ? nullptr : rows[2].data()},
       .uniform_place = points[0],
       .time = time,
       .time_rate = 0.25,
       .variables = {&q, 1}},
      {&results, 1});
  std::vector<Coefficients> series(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (int k = 0; k < terms; ++k) series[i][k] = results[k][i];
  }
  return series;
}

auto bits_of(const Coefficients& series) { return std::bit_cast<std::array<std::uint64_t, 4>>(series); }

bool has_costly_step(const formula::Program& program) {
  return std::ranges::any_of(program.nodes(),
                             [&](const auto& one) { return program.uses(one) && one.is_costly(); });
}

class Random {
 public:
  double number() { return std::uniform_real_distribution(-2.0, 2.0)(engine_); }
  std::size_t below(std::size_t count) { return engine_() % count; }

  std::vector<Where> line() {
    std::vector<Where> points(1 + below(150), {0.0, number(), number()});
    for (Where& point : points) point[0] = number();
    return points;
  }

  /// Modes in the many ways that one might write them. Each # becomes a number, and each @ a sine or a cosine.
  std::string modes(int count) {
    static const std::vector<std::string> forms{
        "#*@(#*x + #*y - #*z + #*t + #)", "@(# - x - 2*y)*#",   "#*@(2*x)*@(y)*@(#*t)",
        "@(2*pi*(x - #*t)/7)/3",          "-@(z + t)*@(x - y)", "exp(#*t)*@(#*z)*y",
        "@(x + t*t + x*x)*(y - #)",       "@(y + z)*(x + t)",   "#*@(-(y + #*x))"};
    std::string text;
    for (int n = 0; n < count; ++n) {
      text += n == 0 ? "(" : below(2) == 0 ? " + (" : " - (";
      for (const char c : forms[below(forms.size())])
        text += c == '#'        ? concat("(", number(), ")")
                : c != '@'      ? std::string(1, c)
                : below(2) == 0 ? "sin"
                                : "cos";
      text += ")";
    }
    return text;
  }

 private:
  std::mt19937 engine_{1};
};

TEST(GridFormula, SumsOfModesAgreeWithTheFormulaAsWrittenAndNeedNoFunctionAtAPoint) {
  Random random;
  const std::vector<std::string> uses{"f", "q*f - f*q*q/3", "x > 0 ? f*exp(-y*y) : -f", "f*q*cos(t) + sin(x)"};
  for (int trial = 0; trial < 200; ++trial) {
    const std::string modes = random.modes(3 + trial % 14);
    const Formula formula = compiled(uses[random.below(uses.size())], modes);
    GridFormula on_grid(formula, {});
    ASSERT_FALSE(has_costly_step(on_grid.rest())) << modes;
    for (int terms = 1; terms <= 4; ++terms) {
      const std::vector<Where> points = random.line();
      const double time = random.number();
      const std::vector<Coefficients> found = along(on_grid, points, terms, time, true);
      const std::vector<Coefficients> expected = along(formula, points, terms, time);
      for (std::size_t i = 0; i < points.size(); ++i) {
        for (int k = 0; k < terms; ++k) ASSERT_NEAR(found[i][k], expected[i][k], 1e-12) << modes;
      }
    }
  }
}

TEST(GridFormula, LargePhasesLoseNoDigits) {
  // Each term of a phase is exact in a double, and their sum in a long double, but not in a double.
  GridFormula on_grid(compiled("sin(2*x + y - 4*z + t) + cos(x - 8*t) + sin(y - x)"), {});
  const double time = 3e9;
  const std::vector<Where> points{{0x1.23456p-3, 1e7, 0x1.8p-21}, {1e8 + 0x1p-25, 0x1.8p-23, -2e6}};
  const std::vector<Coefficients> found = along(on_grid, points, 1, time);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const long double x = points[i][0], y = points[i][1], z = points[i][2];
    const long double exact = std::sin(2 * x + y - 4 * z + time) + std::cos(x - 8 * time) + std::sin(y - x);
    EXPECT_NEAR(found[i][0], static_cast<double>(exact), 2e-15);
  }
}

TEST(GridFormula, APointHasTheSameBitsInAnyRowAndAfterAnyOthers) {
  Random random;
  for (int trial = 0; trial < 40; ++trial) {
    const Formula formula = compiled("q*f", random.modes(16));
    GridFormula by_lines(formula, {});
    GridFormula by_points(formula, {});
    std::vector<Where> mixed;
    std::vector<Coefficients> expected;
    const int terms = 1 + trial % 4;
    // The first trial asks for more rows than the cache can hold. Lines share their first x, and often their z.
    for (int line = 0; line < (trial == 0 ? 500 : 6); ++line) {
      std::vector<Where> points = random.line();
      points[0][0] = 0.5;
      for (Where& point : points) point[2] = std::floor(line / 3.0);
      along(by_lines, points, 1 + line % 4, 1.0 + line % 2, true);
      const std::size_t i = random.below(points.size());
      mixed.push_back(points[i]);
      expected.push_back(along(by_lines, points, terms, 1.0, true)[i]);
    }
    const std::vector<Coefficients> found = along(by_points, mixed, terms, 1.0);
    for (std::size_t i = 0; i < mixed.size(); ++i) ASSERT_EQ(bits_of(found[i]), bits_of(expected[i]));
  }
}

TEST(GridFormula, ShortSumsAndSumsWhoseErrorsCouldGrowKeepTheirBits) {
  const std::string f = "sin(x - y) + sin(2*x - 2*y) + sin(3*(x - y))";
  Random random;
  for (const char* text :
       {"q*sin(x + y - t)", "sin(x - t)*cos(y) + sin(y - t)*cos(x)", "0.3*sin(x)*exp(y)*cos(t)*q", "f/(x - y)",
        "f*(x - y)^-1", "1/(x - y)*f", "sign(f)", "sqrt(abs(f))", "f > 0 ? q : f",
        "(x - y + sin(t))*(x - y - sin(t))", "sin(x*y) + sin(x*t) + cos(y*z)"}) {
    const Formula formula = compiled(text, f);
    GridFormula on_grid(formula, {});
    std::vector<Where> points = random.line();
    points.push_back({std::nextafter(points[0][1], 9.0), points[0][1], points[0][2]});
    const std::vector<Coefficients> found = along(on_grid, points, 3, 0.7, true);
    EXPECT_EQ(found, along(formula, points, 3, 0.7, true)) << text;
  }
}

TEST(GridFormula, ASumTooLongToExpandAtOnceIsStillRight) {
  Lets lets{{"a0", {"sin(x + y + z + t) + cos(x - y + z - t)/2", "-let"}}};
  for (int k = 1; k <= 40; ++k) lets[concat("a", k)] = {concat("(a", k - 1, " + a", k - 1, ")/2"), "-let"};
  const Formula formula({{"a40", "-a"}}, {.dimensions = 3, .has_time = true, .lets = lets});
  GridFormula on_grid(formula, {});
  EXPECT_NEAR(along(on_grid, {{1.0, 2.0, 4.0}}, 1, 8.0)[0][0], std::sin(15.0) + std::cos(-5.0) / 2, 1e-13);
}

}  // namespace
}  // namespace mdflux::test::grid_formula_test
