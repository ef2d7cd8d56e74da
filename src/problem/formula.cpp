#include "problem/formula.hpp"

#include <muParser.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

/// muParser would take x = 0 as an assignment, where a comparison was surely meant.
bool assigns(std::string_view text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (std::string_view("<>!=").find(text[i]) != std::string_view::npos && text.substr(i + 1).starts_with('=')) {
      ++i;
    } else if (text[i] == '=') {
      return true;
    }
  }
  return false;
}

/// muParser would take a < x < b as (a < x) < b.
bool chains_comparisons(std::string_view text) {
  std::string compared = "n";  // For each open parenthesis, whether its present term has a comparison.
  for (const char c : text) {
    if (c == '(') compared.push_back('n');
    if (c == ')' && compared.size() > 1) compared.pop_back();
    if (std::string_view("&|?:,").find(c) != std::string_view::npos) compared.back() = 'n';
    if ((c == '<' || c == '>') && std::exchange(compared.back(), 'y') == 'y') return true;
  }
  return false;
}

}  // namespace

struct Formula::Parser {
  mu::Parser mu;
  double x = 0.0;
  double t = 0.0;
};

Formula::Formula(const std::string& text, const std::string& option, bool with_time)
    : parser_(std::make_shared<Parser>()) {
  if (text.size() > max_length) {
    refuse(option, ": the formula has ", text.size(), " characters; the limit is ", max_length);
  }
  const auto broken = [&](const std::string& why) {
    refuse(option, ": cannot read the formula ", in_quotes(text), ": ", why);
  };
  const auto printable = [](char c) { return c >= ' ' && c <= '~'; };
  if (!std::all_of(text.begin(), text.end(), printable)) broken("it has a character outside plain ASCII");
  if (text.find("**") != std::string::npos) broken("write a power as x^2");
  if (text.find('"') != std::string::npos) broken("it has a stray quotation mark");
  if (assigns(text)) broken("write a comparison as ==");

  if (chains_comparisons(text)) broken("write a < x < b as a < x && x < b");

  mu::Parser& mu = parser_->mu;
  try {
    // The optimiser rearranges sums and products, and truncates the operands of && and || to integers.
    mu.EnableOptimizer(false);
    mu.DefineVar("x", &parser_->x);
    if (with_time) mu.DefineVar("t", &parser_->t);
    mu.DefineConst("pi", std::numbers::pi);
    mu.DefineConst("_pi", std::numbers::pi);  // muParser's own has 13 digits.
    mu.DefineFun(
        "floor", +[](double value) { return std::floor(value); });
    mu.SetExpr(text);
    mu.Eval();
  } catch (const mu::ParserError& error) {
    broken(error.GetMsg().substr(0, 120));
  }
  if (mu.GetNumResults() != 1) broken("a comma splits it in two; write decimals with a point");
}

double Formula::operator()(double x, double t) const {
  parser_->x = x;
  parser_->t = t;
  return parser_->mu.Eval();
}

}  // namespace mdflux
