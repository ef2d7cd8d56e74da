#include "options/numbers.hpp"

#include "formula/formula.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {

std::string_view first_in_list(std::string_view text) {
  std::size_t length = 0;
  for (int depth = 0; length < text.size() && (text[length] != ',' || depth > 0); ++length)
    depth += text[length] == '(' ? 1 : text[length] == ')' ? -1 : 0;
  return text.substr(0, length);
}

std::optional<double> Constants::value_of(std::string_view text) {
  if (const auto plain = parse_number(text)) return plain;
  Formula::Scope scope{.dimensions = 0};
  for (const auto& [name, let] : lets) scope.lets[name] = {let, "-let_" + name};
  if (lets.size() > Formula::max_lets) scope.lets.clear();
  try {
    const Formula formula({{std::string(text), ""}}, scope);
    for (const auto& [name, let] : lets) {
      if (formula.uses(name)) used.insert(name);
    }
    const double value = formula({});
    return std::isfinite(value) ? std::optional(value) : std::nullopt;
  } catch (const Error& error) {
    const std::string message = error.what();  // Its reason follows a label, and maybe the text.
    if (const auto colon = message.rfind(": "); colon != std::string::npos) hint = ";" + message.substr(colon + 1);
    return std::nullopt;
  }
}

std::vector<double> Constants::values_of(std::string_view text, std::string_view option) {
  std::vector<double> numbers;
  for (std::size_t start = 0; start <= text.size();) {
    const std::string_view item = first_in_list(text.substr(start));
    const auto number = value_of(item);
    if (!number) {
      refuse(option, ": entry ", numbers.size() + 1, ", ", in_quotes(item),
             ", is not a finite number, or a constant formula such as 2*pi", hint);
    }
    numbers.push_back(*number);
    start += item.size() + 1;
  }
  return numbers;
}

}  // namespace mdflux
