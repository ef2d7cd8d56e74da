// The formula language, and its evaluation on Taylor series along lines.
#include "formula/formula.hpp"

#include <gmock/gmock.h>

#include <bit>
#include <complex>
#include <functional>
#include <numbers>
#include <random>

#include "support/error.hpp"

namespace mdflux::test::formula_test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;
using Coefficients = std::array<double, 4>;
using Complex = std::complex<double>;

/// Tabulates (1 + a)(2 + b)(3 + c), or its first factors, at multiples of `width` up to 20, and notes where it is
/// asked.
class Product : public Table {
 public:
  explicit Product(int arity, double width = 1.0) : arity_(arity), width_(width) {}
  [[nodiscard]] int arity() const override { return arity_; }

  [[nodiscard]] Patch patch(const std::array<double, 3>& at) const override {
    asked.push_back(at[0]);
    Patch patch{};
    patch.corners.fill(1.0);
    for (int d = 0; d < arity_; ++d) {
      if (!(at[d] >= 0.0 && at[d] <= 20.0 * width_)) refuse("outside the table");
      patch.lower[d] = std::min(std::floor(at[d] / width_), 19.0) * width_;
      patch.inverse_width[d] = 1.0 / width_;
      for (int k = 0; k < 8; ++k) patch.corners[k] *= 1 + d + patch.lower[d] + (k >> d & 1) * width_;
    }
    return patch;
  }

  mutable std::vector<double> asked;

 private:
  int arity_;
  double width_;
};

Formula compiled(const std::string& text, const Lets& lets = {}, const Tables& tables = {}) {
  return Formula({{text, "-f"}},
                 {.dimensions = 2, .has_time = true, .lets = lets, .variables = {"u", "v"}, .tables = tables});
}

struct Sample {
  double x = 0.0;
  Coefficients u{}, v{};
};

/// Evaluates on unaligned rows that are padded with NaN, at y = 0.75 and t = time + 2τ.
std::vector<Coefficients> along(const Formula& formula, const std::vector<Sample>& samples, int terms = 4,
                                double time = 0.5, bool uniform_x = false) {
  std::vector<std::vector<double>> rows(13, std::vector<double>(1 + samples.size() + simd_width, std::nan("")));
  const auto row = [&](int k) { return rows[k].data() + 1; };
  for (std::size_t i = 0; i < samples.size(); ++i) {
    row(12)[i] = samples[i].x;
    for (int k = 0; k < 4; ++k) std::tie(row(k)[i], row(4 + k)[i]) = std::pair(samples[i].u[k], samples[i].v[k]);
  }
  const std::vector<std::array<const double*, 4>> variables{{row(0), row(1), row(2), row(3)},
                                                            {row(4), row(5), row(6), row(7)}};
  const std::array<double*, 4> results{row(8), row(9), row(10), row(11)};
  formula.evaluate({.count = std::ssize(samples),
                    .terms = terms,
                    .place = {uniform_x ? nullptr : row(12)},
                    .uniform_place = {samples[0].x, 0.75},
                    .time = time,
                    .time_rate = 2.0,
                    .variables = variables},
                   {&results, 1});
  std::vector<Coefficients> series(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    for (int k = 0; k < terms; ++k) series[i][k] = results[k][i];
  }
  return series;
}

double at_point(const Formula& formula, const Sample& sample, double time = 0.5) {
  const std::array variables{sample.u[0], sample.v[0]};
  return formula({.place = {sample.x, 0.75}, .time = time, .variables = variables});
}

/// Taylor coefficients by Cauchy's integral round a small circle.
Coefficients by_contour(const std::function<Complex(Complex)>& function) {
  constexpr int points = 32;
  Coefficients series{};
  for (int j = 0; j < points; ++j) {
    const Complex tau = std::polar(0.05, 2 * std::numbers::pi * j / points);
    for (int k = 0; k < 4; ++k) series[k] += (function(tau) / std::pow(tau, k)).real() / points;
  }
  return series;
}

std::string repeated(const std::string& text, std::size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

std::string random_formula(std::mt19937& random, int depth) {
  static const std::vector<std::string> leaves{"x", "y", "t", "u", "v", "0", "2", "0.3"};
  static const std::vector<std::string> forms{
      "#+#",   "#-#",     "#*#",      "#/#",      "#^#",    "#^2",      "-#",       "#<#",       "#>=#",
      "#==#",  "#!=#",    "#&&#",     "#||#",     "#?#:#",  "x<#?#:#",  "u>#?#:#",  "sin(#)",    "exp(#)",
      "ln(#)", "sqrt(#)", "min(#,#)", "max(#,#)", "abs(#)", "floor(#)", "avg(#,#)", "atan2(#,#)"};
  if (depth == 0) return leaves[random() % leaves.size()];
  std::string text = "(";
  for (const char c : forms[random() % forms.size()]) {
    text += c == '#' ? random_formula(random, static_cast<int>(random() % depth)) : std::string(1, c);
  }
  return text + ")";
}

bool same_bits(double a, double b) {
  return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) || (std::isnan(a) && std::isnan(b));
}

TEST(Formula, OperatorsBindAsTheManualSays) {
  const std::map<std::string, double> values{
      {"-2^2", -4},         {"2^3^2", 512},     {"2^-1*4", 2},    {"2^-1^2", 0.5},   {"8/4/2", 1},
      {"1-2-3", -4},        {"1--2", 3},        {"2*-3^2", -18},  {"1+1<3", 1},      {"3<2==0", 1},
      {"1||0&&0", 1},       {"0||-3", 1},       {"0?1:0?2:3", 3}, {"1?0?1:2:3", 2},  {"1?2:3+4", 2},
      {"1.e1+.5+5E-1", 11}, {"min(3,1,2)", 1},  {"max(3)", 3},    {"sum(1,2,4)", 7}, {"avg(1,2,6)", 3},
      {"rint(2.5)", 3},     {"rint(-2.5)", -2}, {"sign(-3)", -1}, {"sign(0)", 0},    {"ln(_e)", 1},
      {"+ sqrt (4)", 2}};
  for (const auto& [text, value] : values) EXPECT_EQ(compiled(text)({}), value) << text;
}

TEST(Formula, MistakesAreNamed) {
  const Tables tables{{"wave", std::make_shared<Product>(1)}};
  const std::map<std::string, std::string> messages{{"", "a value is missing at the end"},
                                                    {"2x", "an operator is missing at \"x\""},
                                                    {"1 + * 2", "a value is missing at \"* 2\""},
                                                    {"--x", "a value is missing"},
                                                    {"sin(x", "closing parenthesis is missing at the end"},
                                                    {"x ? 1", "the : of a ? b : c is missing"},
                                                    {"1e999", "a finite number"},
                                                    {"0,5", "write decimals with a point"},
                                                    {"x**2", "write a power as x^2"},
                                                    {"(x = 1)", "write a comparison as =="},
                                                    {"0 < x < 1", "a < x && x < b"},
                                                    {"atan2(x)", "atan2 takes 2 arguments, not 1"},
                                                    {"wave(x, t)", "wave takes 1 argument, not 2"},
                                                    {"wave", "write wave(...)"},
                                                    {"x(1)", "\"x\" is neither a function nor a table"},
                                                    {"w", "may use x, y, dx, dy, t, u, v, pi"},
                                                    {repeated("1", 4001), "the limit is 4000"}};
  for (const auto& entry : messages) {
    EXPECT_THAT([&] { compiled(entry.first, {}, tables); }, testing::ThrowsMessage<Error>(HasSubstr(entry.second)));
  }
}

TEST(Formula, LetsMayUseVariablesAndTablesWhereTheScopeHasThem) {
  const Tables tables{{"wave", std::make_shared<Product>(1)}};
  const Lets lets{{"a", {"wave(u)", "-let_a"}}, {"b", {"7", "-let_b"}}};
  const auto refuses = [](const char* words) { return testing::ThrowsMessage<Error>(HasSubstr(words)); };
  check_lets(lets, {"u"}, tables);
  const Formula formula = compiled("a + b", lets, tables);
  EXPECT_EQ(at_point(formula, {.u = {2}}), 10);
  EXPECT_TRUE(formula.uses("u") && formula.uses("wave") && !formula.uses("v"));

  const auto without_variables = [&] { Formula({{"a", "-f"}}, {.lets = lets, .tables = tables}); };
  EXPECT_THAT(without_variables, refuses("-f: the formula uses \"u\" through -let_a, but that has no value here"));
  const auto with_a_bed = [&] { Formula({{"b", "-f"}}, {.lets = lets, .variables = {"b"}}); };
  EXPECT_THAT(with_a_bed, refuses("both a variable and a let"));
  EXPECT_THAT([&] { check_lets({{"wave", {"1", "-let_wave"}}}, {}, tables); }, refuses("has the same name"));
  EXPECT_THAT([&] { check_lets({}, {"wave"}, tables); }, refuses("-table_wave: the name wave is built in"));
}

TEST(Formula, ComponentsThatFoldToZeroAreKnownAndNullRowsAreLeftAlone) {
  const Formula formula({{"0", "-a"}, {"1 > 2 ? u : 3 - 3", "-b"}, {"-u", "-c"}, {"2", "-d"}},
                        {.variables = {"u"}});
  EXPECT_TRUE(formula.is_zero(0) && formula.is_zero(1) && !formula.is_zero(2) && !formula.is_zero(3));
  std::vector<double> u(1 + simd_width, 3.0), value(u.size(), 9.0), slope = value;
  const std::array<const double*, 4> variable{u.data()};
  const std::vector<std::array<double*, 4>> results{{}, {}, {value.data(), slope.data()}, {}};
  formula.evaluate({.count = 1, .terms = 2, .variables = {&variable, 1}}, results);
  EXPECT_EQ(value[0], -3);
  EXPECT_EQ(slope[0], 0);
}

TEST(Formula, SeriesAgreeWithCauchysIntegral) {
  using C = const Complex&;
  const Tables tables{{"two", std::make_shared<Product>(2, 3.0)}, {"three", std::make_shared<Product>(3)}};
  const std::map<std::string, Complex (*)(C, C, C)> functions{
      {"sin(u) + 2*cos(v) + 3*tan(u)", [](C u, C v, C) { return sin(u) + 2.0 * cos(v) + 3.0 * tan(u); }},
      {"sinh(u) + 2*cosh(v) + 3*tanh(v)", [](C u, C v, C) { return sinh(u) + 2.0 * cosh(v) + 3.0 * tanh(v); }},
      {"asin(u) + 2*acos(-u/2) + 3*atan(v)",
       [](C u, C v, C) { return asin(u) + 2.0 * acos(-u / 2.0) + 3.0 * atan(v); }},
      {"asinh(v) + 2*acosh(-v) + 3*atanh(u)",
       [](C u, C v, C) { return asinh(v) + 2.0 * acosh(-v) + 3.0 * atanh(u); }},
      {"log(u) + ln(t) + exp(v*t)", [](C u, C v, C t) { return log(u * t) + exp(v * t); }},
      {"log2(u) + log10(-v)", [](C u, C v, C) { return log(u) / std::numbers::ln2 + log10(-v); }},
      {"sqrt(u) + u^1.7 + v^-3 + v^2",
       [](C u, C v, C) { return sqrt(u) + pow(u, 1.7) + 1.0 / (v * v * v) + v * v; }},
      {"u^v + 2^t", [](C u, C v, C t) { return pow(u, v) + pow(2.0, t); }},
      {"u/v - t/x + x/u*y", [](C u, C v, C t) { return u / v - t / 4.0 + 3.0 / u; }},
      {"atan2(u, v)", [](C u, C v, C) { return atan(u / v) + std::numbers::pi; }},
      {"abs(v) + 2*min(u, v, t) + 4*max(u, v, t)", [](C, C v, C t) { return v + 4.0 * t; }},
      {"avg(u, v) + floor(v)*u + sign(u) + (u > v)", [](C u, C v, C) { return (u + v) / 2.0 - 2.0 * u + 2.0; }},
      {"u > 0.41 ? sqrt(v) : sin(t)", [](C, C, C t) { return sin(t); }},
      {"two(u, -v) + three(t, u, x)",
       [](C u, C v, C t) { return (1.0 + u) * (2.0 - v) + (1.0 + t) * (2.0 + u) * 7.0; }}};
  const Sample sample{4.0, {0.4, 0.7, -0.9, 1.3}, {-1.6, 0.8, 0.5, -1.1}};
  for (const auto& entry : functions) {
    Coefficients expected = by_contour([&](Complex tau) {
      const auto sum = [&](const Coefficients& c) { return c[0] + tau * (c[1] + tau * (c[2] + tau * c[3])); };
      return entry.second(sum(sample.u), sum(sample.v), 0.5 + 2.0 * tau);
    });
    const Formula formula = compiled(entry.first, {}, tables);
    for (int terms = 4; terms > 0; expected[--terms] = 0.0) {
      EXPECT_THAT(along(formula, {sample}, terms)[0], Pointwise(DoubleNear(1e-9), expected)) << entry.first;
    }
  }
}

TEST(Formula, SeriesAreFiniteAtZerosAndHoldJustAfterKinks) {
  // Here x = t = 0, u is at rest, and v = −3τ + τ².
  const std::map<std::string, Coefficients> series{{"sqrt(x^2 + u^2)", {}},
                                                   {"sqrt(u) + u^1.5 + u^(1/3) + abs(u)*u + u^t - 1", {}},
                                                   {"atan2(u, u) + exp(-1/u) + asin(1 + u) - pi/2", {}},
                                                   {"u^0 + v^0 + x^0", {3}},
                                                   {"(t - 1)^2", {1, -4, 4}},
                                                   {"(t - 1)^(x < 1 ? 2 : v)", {1, -4, 4}},
                                                   {"t^2 + t^3 + t^4", {0, 0, 4, 8}},
                                                   {"abs(v)", {0, 3, -1}},
                                                   {"max(0, t) + max(t, 0) + min(0, v)", {0, 1, 1}},
                                                   {"v*sqrt(u^2 + v^2)", {0, 0, -9, 6}},
                                                   {"u > 0 ? ln(u)/u : v", {0, -3, 1}}};
  for (const auto& [text, expected] : series) {
    EXPECT_EQ(along(compiled(text), {{.v = {0, -3, 1}}}, 4, 0.0)[0], expected) << text;
  }
}

TEST(Formula, APointHasTheSameBitsWhereverAndHoweverItIsEvaluated) {
  std::mt19937 random(1);
  const auto number = [&] { return random() % 5 == 0 ? 0.0 : std::uniform_real_distribution(-2.0, 2.0)(random); };
  for (int trial = 0; trial < 600; ++trial) {
    const std::string text = random_formula(random, 6);
    const Formula formula = compiled(text);
    const int terms = 1 + trial % 4;
    std::vector<Sample> samples(1 + random() % 300);
    for (Sample& sample : samples) {
      sample.x = number();
      std::ranges::generate(sample.u, number);
      std::ranges::generate(sample.v, number);
    }
    const std::vector<Coefficients> line = along(formula, samples, terms);
    for (std::size_t i = 0; i < samples.size(); i += 1 + random() % 8) {
      ASSERT_PRED2(same_bits, line[i][0], at_point(formula, samples[i])) << text;
      const Coefficients alone = along(formula, {samples[i]}, terms, 0.5, true)[0];
      for (int k = 0; k < terms; ++k) ASSERT_PRED2(same_bits, line[i][k], alone[k]) << text;
    }
  }
}

TEST(Formula, ATableIsAskedOnlyWhereItsBranchIsTaken) {
  const auto table = std::make_shared<Product>(1);
  const Lets lets{{"a", {"T(x)", "-let_a"}}, {"b", {"T(x - 60)", "-let_b"}}};
  // The table covers 0 to 20 and x runs from 0 to 99, so any other question throws.
  const std::map<std::string, double (*)(double)> functions{
      {"x <= 20 ? T(x) : 0", [](double x) { return x <= 20 ? 1 + x : 0; }},
      {"x > 20 || 2*a > 10", [](double x) { return x > 4 ? 1.0 : 0.0; }},
      {"x < 9 && a", [](double x) { return x < 9 ? 1.0 : 0.0; }},
      {"(x < 3 ? a : 0) + (x > 9 && x < 12 ? -a : 0)",
       [](double x) { return x < 3             ? 1 + x
                             : x > 9 && x < 12 ? -1 - x
                                               : 0; }},
      {"x < 20 ? (a > 99 ? b : a) : x > 60 && x < 80 ? (b > 99 ? a : b) : 0",
       [](double x) { return x < 20             ? 1 + x
                             : x > 60 && x < 80 ? x - 59
                                                : 0; }},
      {"(t < 20 ? T(t) : 1) + (0 ? T(-1) : 1) + (x < 0 ? T(-1) : T(3))", [](double) { return 6.0; }}};
  std::vector<Sample> samples(100);
  for (int i = 0; i < 100; ++i) samples[i].x = i;
  for (const auto& [text, function] : functions) {
    const Formula formula = compiled(text, lets, {{"T", table}});
    const std::vector<Coefficients> line = along(formula, samples, 2, 25.0);
    for (int i = 0; i < 100; ++i) {
      EXPECT_THAT(line[i], ElementsAre(function(i), 0, 0, 0)) << text << " at " << i;
      EXPECT_EQ(at_point(formula, samples[i], 25.0), function(i)) << text << " at " << i;
    }
  }
  const Formula formula = compiled("x > 0 ? a + 2*T(x) : 0", lets, {{"T", table}});
  EXPECT_THROW(along(formula, samples), Error);
  table->asked.clear();
  along(formula, {{0.0}, {1.5}, {2.5}});
  EXPECT_THAT(table->asked, ElementsAre(1.5, 2.5));
}

TEST(Formula, ATableIsExactAtItsPoints) {
  // 49 times its inverse is less than 1.
  const Formula formula = compiled("T(x, u)", {}, {{"T", std::make_shared<Product>(2, 49.0)}});
  for (const double x : {0.0, 49.0, 980.0}) {
    for (const double u : {0.0, 931.0, 980.0}) EXPECT_EQ(at_point(formula, {x, {u}}), (1 + x) * (2 + u));
  }
}

TEST(Formula, MangledFormulasAreReadOrRefused) {
  std::mt19937 random(1);
  const std::string alphabet = std::string("()(),?:+-*/^<>=!&|._e019xu \"\xFF") + '\0';
  int read = 0;
  for (int trial = 0; trial < 10000; ++trial) {
    std::string text = random_formula(random, 4);
    for (unsigned edits = 1 + random() % 3; edits > 0 && !text.empty(); --edits) {
      text.replace(random() % text.size(), random() % 3, random() % 2, alphabet[random() % alphabet.size()]);
    }
    try {
      const Formula formula = compiled(text);
      ASSERT_PRED2(same_bits, along(formula, {{0.3}})[0][0], at_point(formula, {0.3})) << text;
      ++read;
    } catch (const Error& error) {
      ASSERT_THAT(error.what(), testing::StartsWith("-f: ")) << text;
    }
  }
  EXPECT_GT(read, 500);
}

TEST(Formula, TheDeepestNestingFitsOnTheStack) {
  for (const std::string opening : {"(", "-(", "abs(", "x^", "x^-", "x?", "x?x:"}) {
    EXPECT_THROW(compiled(repeated(opening, Formula::max_length / opening.size())), Error) << opening;
  }
  EXPECT_EQ(at_point(compiled(repeated("(", 1999) + "x" + repeated(")", 1999)), {3.0}), 3);
}

TEST(Formula, LongChainsOfLetsInBranchesTakeLinearWork) {
  const auto table = std::make_shared<Product>(1);
  Lets lets{{"a0", {"T(x)", "-let"}}};
  for (std::size_t k = 1; k < Formula::max_lets; ++k) {
    const std::string before = concat("a", k - 1);
    lets[concat("a", k)] = {concat("x < 1 ? ", before, repeated("+1", 300), " : x < 9 ? ", before, " - 1 : 0"),
                            "-let"};
  }
  const Formula formula = compiled("a255", lets, {{"T", table}});
  EXPECT_EQ(at_point(formula, {0.0}), 1 + 255 * 300);
  EXPECT_THAT(along(formula, {{0.0}, {2.0}, {99.0}}),
              ElementsAre(Coefficients{1 + 255 * 300}, Coefficients{3 - 255}, Coefficients{}));
  EXPECT_THAT(table->asked, ElementsAre(0, 0, 2));
}

}  // namespace
}  // namespace mdflux::test::formula_test
