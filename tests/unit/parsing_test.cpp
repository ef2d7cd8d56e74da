#include <gmock/gmock.h>

#include <random>

#include "fuzz.hpp"
#include "options/bundled.hpp"
#include "problem/formula.hpp"
#include "solve.hpp"
#include "support/text.hpp"

namespace mdflux::test {
namespace {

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
  for (const auto& [text, value] : at_two) EXPECT_NEAR(Formula(text, "-f", false)(2.0), value, 1e-15) << text;
}

TEST(Parsing, MangledOptionsFilesAreReadOrRefused) {
  std::mt19937 random(1);
  std::vector<std::string> seeds{"-ts_mdrk_a1 0,0,1/2,0\n-ts_mdrk_b1 1,0\n",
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
}  // namespace mdflux::test
