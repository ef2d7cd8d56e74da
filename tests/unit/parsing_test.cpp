#include <gmock/gmock.h>

#include <random>

#include "formula/formula.hpp"
#include "fuzz.hpp"
#include "options/catalogue.hpp"
#include "solve.hpp"
#include "support/text.hpp"

namespace mdflux::test::parsing_test {
namespace {

double value_of(const std::string& text, double x) { return Formula({{text, "-f"}}, {})({.place = {x}}); }

TEST(Parsing, NumbersAreReadWholeOrNotAtAll) {
  EXPECT_EQ(parse_number("+1e6"), 1e6);
  EXPECT_EQ(parse_number("-1/8"), -0.125);
  EXPECT_EQ(parse_number(" .5 "), 0.5);
  for (const char* text : {"", "0,4", "1e", "0.4x", "nan", "inf", "1e999", "1/0", "1/2/3", "+-1", "0x10", "1 2"}) {
    EXPECT_EQ(parse_number(text), std::nullopt) << text;
  }
}

TEST(Parsing, AnyNumberSurvivesBeingWrittenToACheckpoint) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 10000; ++trial) {
    const double number = std::ldexp(static_cast<double>(random()), static_cast<int>(random() % 1800) - 960);
    ASSERT_EQ(parse_number(exact_text(number)), number);
  }
}

TEST(Parsing, FormulasMeanWhatAMathematicianExpects) {
  const std::map<std::string, double> at_two{
      {"-x^2", -4},    {"2^x^3", 256},   {"log(exp(x))", 2}, {"cos(_pi*x/4)", 0}, {"x>=2 && x!=3 ? 1 : 0", 1},
      {"0.5 && 1", 1}, {"floor(x/3)", 0}};
  for (const auto& [text, value] : at_two) EXPECT_NEAR(value_of(text, 2.0), value, 1e-15) << text;
}

TEST(Parsing, FunctionsAgreeWithTheCLibrary) {
  const std::map<std::string, double (*)(double)> functions{
      {"sin", std::sin},     {"cos", std::cos},   {"tan", std::tan},     {"asin", std::asin}, {"acos", std::acos},
      {"atan", std::atan},   {"sinh", std::sinh}, {"cosh", std::cosh},   {"tanh", std::tanh}, {"asinh", std::asinh},
      {"acosh", std::acosh}, {"erf", std::erf},   {"atanh", std::atanh}, {"exp", std::exp},   {"log", std::log},
      {"ln", std::log},      {"log2", std::log2}, {"log10", std::log10}, {"sqrt", std::sqrt}, {"abs", std::fabs},
      {"floor", std::floor}, {"rint", std::rint}};
  const auto same = [](double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); };
  for (const double size : {0.0, 1e-300, 1e-17, 1e-9, 0.3, 0.49999999999999994, 1 - 1e-12, 1.0, 1 + 1e-12, 7.0, 1e7,
                            0x1p29, 0x1p52 + 1, 1e200}) {
    for (const double x : {size, -size}) {
      for (const auto& [name, function] : functions) {
        EXPECT_PRED2(same, value_of(name + "(x)", x), function(x)) << name << " of " << x;
      }
      EXPECT_PRED2(same, value_of("atan2(x, -2)", x), std::atan2(x, -2.0)) << x;
      EXPECT_PRED2(same, value_of("x^0.3", x), std::pow(x, 0.3)) << x;
    }
  }
}

TEST(Parsing, FormulasKnowEachAxisAndTheCellsSize) {
  const Formula formula({{"x + 10*y + 100*z", "-f"}, {"dx + 10*dy + 100*dz", "-g"}, {"t", "-h"}},
                        {.dimensions = 3, .has_time = true});
  std::array<double, 3> values{};
  formula.evaluate({{1, 2, 3}, {4, 5, 6}, 7}, values);
  EXPECT_THAT(values, testing::ElementsAre(321, 654, 7));
  EXPECT_EQ(Formula({{"y*dy", "-f"}}, {.dimensions = 2})({{1, 2}, {3, 4}}), 8);
  for (const char* text : {"z", "dz"}) {
    EXPECT_THAT(
        [&] {
          Formula({{text, "-f"}}, {.dimensions = 2});
        },
        testing::ThrowsMessage<Error>(testing::HasSubstr("the domain has no z axis")));
  }
}

TEST(Parsing, AFormulaKnowsWhatItUsesThroughLets) {
  const Lets lets{{"a", {"2*r", "-let_a"}}, {"r", {"y + dx", "-let_r"}}, {"idle", {"t + z", "-let_idle"}}};
  const Formula formula({{"a + r", "-f"}}, {.dimensions = 2, .lets = lets});
  EXPECT_EQ(formula({{0, 1}, {2, 0}}), 9);
  for (const char* name : {"a", "r", "y", "dx"}) EXPECT_TRUE(formula.uses(name)) << name;
  for (const char* name : {"idle", "x", "z", "dy", "t"}) EXPECT_FALSE(formula.uses(name)) << name;
}

TEST(Parsing, EachLetIsEvaluatedOnce) {
  // Written out, the last of these would have 2^100 terms.
  Lets lets{{"a0", {"x", "-let"}}, {"b0", {"x", "-let"}}};
  for (int k = 0; k < 100; ++k) {
    lets[concat("a", k + 1)] = lets[concat("b", k + 1)] = {concat("a", k, " + b", k), "-let"};
  }
  check_lets(lets, {});
  const Formula formula({{"a100", "-f"}}, {.lets = lets});
  for (const double x : {1.0, 3.0}) EXPECT_EQ(formula({.place = {x}}), std::ldexp(x, 100));
}

TEST(Parsing, MangledOptionsFilesAreReadOrRefused) {
  std::mt19937 random(1);
  std::vector<std::string> seeds{"-problem sod -let_a e*x -let_e 1+x -initial_rho a+e\n",
                                 "-ts_mdrk_a1 0,0,1/2,0\n-ts_mdrk_b1 1,0\n",
                                 "problem: sod\nriemann: {left: [1, 0, 1]}\n"};
  for (const std::string& name : bundled_names()) seeds.push_back(bundled_text(name));
  const std::string alphabet = "-,.:/\"'#()[]{}&*\n\t 019ex\xFF\xE2";
  for (int trial = 0; trial < 1500; ++trial) {
    std::string text = seeds[trial % seeds.size()];
    for (unsigned edits = 1 + random() % 4; edits > 0; --edits) {
      text.replace(random() % text.size(), random() % 3, random() % 3, alphabet[random() % alphabet.size()]);
    }
    EXPECT_NO_THROW(LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(text.data()), text.size()))
        << text;
  }
}

}  // namespace
}  // namespace mdflux::test::parsing_test
