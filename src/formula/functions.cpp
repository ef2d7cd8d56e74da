#include "formula/functions.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "math/hash.hpp"
#include "mdflux/math/pack.hpp"

namespace mdflux::formula {
namespace {

/// Of a function with y′ = slope and y″ = sign × y.
Derivatives of_wave(double y, double slope, double sign) { return {slope, sign * y, sign * slope}; }

/// Of a function with y′ = slope = 1 + sign × y².
Derivatives of_tangent(double y, double slope, double sign) {
  return {slope, 2.0 * sign * y * slope, 2.0 * sign * slope * (slope + 2.0 * sign * y * y)};
}

/// Of a function with y′ = slope = ±1/√(c + sign × x²).
Derivatives of_inverse_wave(double x, double slope, double sign) {
  const double ratio = sign * x * slope * slope;
  return {slope, -ratio * slope, (3.0 * ratio * ratio - sign * slope * slope) * slope};
}

/// Of a function with y′ = slope = 1/(1 + sign × x²).
Derivatives of_inverse_tangent(double x, double slope, double sign) {
  const double ratio = 2.0 * sign * x * slope;
  return {slope, -ratio * slope, 2.0 * (ratio * ratio - sign * slope) * slope};
}

/// Of factor × ln x.
Derivatives of_logarithm(double x, double factor) {
  const double inverse = 1.0 / x;
  return {factor * inverse, -factor * inverse * inverse, 2.0 * factor * inverse * inverse * inverse};
}

double one_minus_square(double x) { return (1.0 - x) * (1.0 + x); }
double sech_squared(double x) { return fast_pow(1.0 / std::cosh(x), 2.0); }

Derivatives of_error_function(double x) {
  const double slope = 2.0 * std::numbers::inv_sqrtpi * std::exp(-x * x);
  return slope == 0.0 ? Derivatives{} : Derivatives{slope, -2.0 * x * slope, (4.0 * x * x - 2.0) * slope};
}

double scrambled(double x) {
  return 0x1p-53 * static_cast<double>(splitmix64(std::bit_cast<std::uint64_t>(x + 0.0)) >> 11);
}

const std::array<Function, 22> functions{{
    {"sin", std::sin, [](double x, double y) { return of_wave(y, std::cos(x), -1.0); }},
    {"cos", std::cos, [](double x, double y) { return of_wave(y, -std::sin(x), -1.0); }},
    {"tan", std::tan, [](double, double y) { return of_tangent(y, 1.0 + y * y, 1.0); }},
    {"sinh", std::sinh, [](double x, double y) { return of_wave(y, std::cosh(x), 1.0); }},
    {"cosh", std::cosh, [](double x, double y) { return of_wave(y, std::sinh(x), 1.0); }},
    {"tanh", std::tanh, [](double x, double y) { return of_tangent(y, sech_squared(x), -1.0); }},
    {"asin", std::asin, [](double x, double) { return of_inverse_wave(x, 1.0 / sqrt(one_minus_square(x)), -1.0); }},
    {"acos", std::acos,
     [](double x, double) { return of_inverse_wave(x, -1.0 / sqrt(one_minus_square(x)), -1.0); }},
    {"atan", std::atan, [](double x, double) { return of_inverse_tangent(x, 1.0 / (1.0 + x * x), 1.0); }},
    {"asinh", std::asinh, [](double x, double) { return of_inverse_wave(x, 1.0 / std::hypot(1.0, x), 1.0); }},
    {"acosh", std::acosh,
     [](double x, double) { return of_inverse_wave(x, 1.0 / sqrt(-one_minus_square(x)), 1.0); }},
    {"atanh", std::atanh, [](double x, double) { return of_inverse_tangent(x, 1.0 / one_minus_square(x), -1.0); }},
    {"exp", std::exp, [](double, double y) { return of_wave(y, y, 1.0); }},
    {"log", std::log, [](double x, double) { return of_logarithm(x, 1.0); }},
    {"ln", std::log, [](double x, double) { return of_logarithm(x, 1.0); }},
    {"log2", std::log2, [](double x, double) { return of_logarithm(x, std::numbers::log2e); }},
    {"log10", std::log10, [](double x, double) { return of_logarithm(x, std::numbers::log10e); }},
    {"erf", std::erf, [](double x, double) { return of_error_function(x); }},
    {scramble_name, scrambled, nullptr},
    {"floor", std::floor, nullptr},
    {"rint", [](double x) { return std::floor(x) + (x - std::floor(x) >= 0.5 ? 1.0 : 0.0); }, nullptr},
    {"sign", [](double x) { return x < 0.0 ? -1.0 : (x > 0.0 ? 1.0 : 0.0); }, nullptr},
}};

}  // namespace

const Function* find_function(std::string_view name) {
  const auto* found = std::ranges::find(functions, name, &Function::name);
  return found == functions.end() ? nullptr : found;
}

double fast_pow(double base, double exponent) {
  if (exponent == 2.0) {
    // `pow` is good to 0.52 of the last place, so it rounds as a product does unless that is close to a tie.
    const double square = no_fma(base * base);
    if (square + 1.05 * std::fma(base, base, -square) == square) return square;
  }
  return std::pow(base, exponent);
}

Derivatives derivatives_of_power(double base, double exponent, double y) {
  Derivatives derivatives{};
  double factor = 1.0;
  for (double& derivative : derivatives) {
    factor *= exponent;
    exponent -= 1.0;
    y = std::isnormal(y) ? y / base : std::pow(base, exponent);
    derivative = factor * y;
  }
  return derivatives;
}

}  // namespace mdflux::formula
