// The value of an option that takes a number: a decimal, or a formula of constants such as 2*pi.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace mdflux {

/// Up to the first comma that is not within parentheses.
std::string_view first_in_list(std::string_view text);

/// The lets that such a formula may use, as text by name, and the names of those that have been used.
struct Constants {
  std::map<std::string, std::string> lets;
  std::set<std::string> used{};
  std::string hint{};  ///< The end of a message, if there is more to say of why a text had no value.

  /// There is none if the text is broken, or its value is not finite or not constant.
  std::optional<double> value_of(std::string_view text);

  /// Of a list with commas. Refuses anything else in the name of `option`.
  std::vector<double> values_of(std::string_view text, std::string_view option);
};

}  // namespace mdflux
