// The functions of one argument that formulas take from the C library, with their derivatives.
#pragma once

#include <array>
#include <string_view>

namespace mdflux::formula {

/// A function's first, second and third derivatives at a point.
using Derivatives = std::array<double, 3>;

struct Function {
  std::string_view name;
  double (*value)(double x);
  /// Given y = value(x). It is null for a function that is constant between its jumps.
  Derivatives (*derivatives)(double x, double y);
};

/// The function that turns any number into an unrelated one in [0, 1). No formula can spell this name.
inline constexpr auto scramble_name = "#";

/// Null if there is none of that name.
const Function* find_function(std::string_view name);

/// `std::pow`, but faster for a square.
double fast_pow(double base, double exponent);

/// The derivatives of y = base^exponent with respect to the base.
Derivatives derivatives_of_power(double base, double exponent, double y);

}  // namespace mdflux::formula
