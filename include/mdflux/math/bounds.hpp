// Interval arithmetic. A formula that is evaluated on ranges of its arguments returns a range that holds all of its
// values, up to rounding.
#pragma once

#include "mdflux/math/pack.hpp"

namespace mdflux {

/// The ends must be finite.
struct Bounds {
  Pack low, high;

  Bounds() = default;
  Bounds(double value) : low(value), high(value) {}
  Bounds(Pack least, Pack most) : low(least), high(most) {}

  friend Bounds operator+(const Bounds& a, const Bounds& b) { return {a.low + b.low, a.high + b.high}; }
  friend Bounds operator-(const Bounds& a, const Bounds& b) { return {a.low - b.high, a.high - b.low}; }
  friend Bounds operator*(const Bounds& a, const Bounds& b) {
    return hull(hull(a.low * b.low, a.low * b.high), hull(a.high * b.low, a.high * b.high));
  }
  friend Bounds operator*(double a, const Bounds& b) { return hull(a * b.low, a * b.high); }

  /// The divisor must not hold zero.
  friend Bounds operator/(const Bounds& a, const Bounds& b) { return a * Bounds(1.0 / b.high, 1.0 / b.low); }
  friend Bounds operator/(double a, const Bounds& b) { return hull(a / b.high, a / b.low); }

  Bounds& operator+=(const Bounds& other) { return *this = *this + other; }
  Bounds& operator-=(const Bounds& other) { return *this = *this - other; }
  friend Bounds no_fma(const Bounds& a) { return a; }

  /// The least range that holds both.
  static Bounds hull(Pack a, Pack b) { return {min(a, b), max(a, b)}; }
  static Bounds hull(const Bounds& a, const Bounds& b) { return {min(a.low, b.low), max(a.high, b.high)}; }
};

}  // namespace mdflux
