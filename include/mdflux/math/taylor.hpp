// Truncated power series in time. A flux evaluated on q + q₁τ + q₂τ² + … returns its own series, so its time
// derivatives need no Jacobian.
#pragma once

#include <array>
#include <type_traits>

#include "mdflux/math/pack.hpp"

namespace mdflux {

/// c[0] + c[1] τ + … + c[K−1] τ^(K−1).
template <class Real, int K>
struct Taylor {
  std::array<Real, K> c;

  Taylor() = default;
  Taylor(double constant) {
    c.fill(0.0);
    c[0] = constant;
  }

  friend Taylor operator-(Taylor a) {
    for (auto& term : a.c) term = -term;
    return a;
  }
  friend Taylor operator+(Taylor a, const Taylor& b) {
    for (int k = 0; k < K; ++k) a.c[k] += b.c[k];
    return a;
  }
  friend Taylor operator-(Taylor a, const Taylor& b) {
    for (int k = 0; k < K; ++k) a.c[k] -= b.c[k];
    return a;
  }
  friend Taylor operator*(const Taylor& a, const Taylor& b) {
    Taylor product;
    for (int k = 0; k < K; ++k) {
      product.c[k] = a.c[0] * b.c[k];
      // Left to choose which of two products to fuse into their sum, Clang rounds y's velocity unlike x's.
      if constexpr (std::is_same_v<Real, Pack>) product.c[k] = k > 0 ? no_fma(product.c[k]) : product.c[k];
      for (int j = 1; j <= k; ++j) product.c[k] += a.c[j] * b.c[k - j];
    }
    return product;
  }
  friend Taylor operator/(Taylor a, const Taylor& b) {
    const Real inverse = 1.0 / b.c[0];
    for (int k = 0; k < K; ++k) {
      for (int j = 1; j <= k; ++j) a.c[k] -= b.c[j] * a.c[k - j];
      a.c[k] = a.c[k] * inverse;
    }
    return a;
  }

  // Constants have their own overloads, because a compiler may not drop a product with zero.
  friend Taylor operator+(Taylor a, double b) {
    a.c[0] += b;
    return a;
  }
  friend Taylor operator*(Taylor a, double b) {
    for (auto& term : a.c) term = term * b;
    return a;
  }
  friend Taylor operator+(double a, const Taylor& b) { return b + a; }
  friend Taylor operator-(const Taylor& a, double b) { return a + -b; }
  friend Taylor operator-(double a, const Taylor& b) { return -b + a; }
  friend Taylor operator*(double a, const Taylor& b) { return b * a; }
  friend Taylor operator/(const Taylor& a, double b) { return a * (1.0 / b); }
  Taylor& operator+=(const Taylor& other) { return *this = *this + other; }
  Taylor& operator-=(const Taylor& other) { return *this = *this - other; }
  Taylor& operator*=(const Taylor& other) { return *this = *this * other; }
  Taylor& operator/=(const Taylor& other) { return *this = *this / other; }
  Taylor& operator*=(double other) { return *this = *this * other; }
  Taylor& operator/=(double other) { return *this = *this / other; }

  // A branch is chosen by the value at τ = 0.
  friend auto operator<(const Taylor& a, const Taylor& b) { return a.c[0] < b.c[0]; }
  friend auto operator>(const Taylor& a, const Taylor& b) { return a.c[0] > b.c[0]; }
  friend auto operator<=(const Taylor& a, const Taylor& b) { return a.c[0] <= b.c[0]; }
  friend auto operator>=(const Taylor& a, const Taylor& b) { return a.c[0] >= b.c[0]; }
  friend Taylor select(decltype(Real{} < Real{}) condition, Taylor yes, const Taylor& no) {
    for (int k = 0; k < K; ++k) yes.c[k] = select(condition, yes.c[k], no.c[k]);
    return yes;
  }
  friend Taylor min(const Taylor& a, const Taylor& b) { return select(a < b, a, b); }
  friend Taylor max(const Taylor& a, const Taylor& b) { return select(a > b, a, b); }
  friend Taylor abs(const Taylor& a) { return max(a, -a); }

  friend Taylor no_fma(Taylor a) {
    for (auto& term : a.c) term = no_fma(term);
    return a;
  }

  friend Taylor sqrt(const Taylor& a) { return a.raised(0.5, sqrt(a.c[0])); }
  friend Taylor pow(const Taylor& a, double power) { return a.raised(power, pow(a.c[0], power)); }

  /// From y′ = a′ y.
  friend Taylor exp(const Taylor& a) {
    Taylor y(0.0);
    y.c[0] = exp(a.c[0]);
    for (int k = 1; k < K; ++k) {
      for (int j = 1; j <= k; ++j) y.c[k] += (1.0 * j / k) * a.c[j] * y.c[k - j];
    }
    return y;
  }

  /// From a y′ = a′.
  friend Taylor log(const Taylor& a) {
    Taylor y = a;
    y.c[0] = log(a.c[0]);
    for (int k = 1; k < K; ++k) {
      for (int j = 1; j < k; ++j) y.c[k] -= (1.0 * j / k) * y.c[j] * a.c[k - j];
      y.c[k] = y.c[k] / a.c[0];
    }
    return y;
  }

  friend Taylor sin(const Taylor& a) { return a.sinusoid(sin(a.c[0]), cos(a.c[0])); }
  friend Taylor cos(const Taylor& a) { return a.sinusoid(cos(a.c[0]), -sin(a.c[0])); }

 private:
  /// y = sin(a + phase), given the leading terms of y and of z = cos(a + phase), from y′ = a′ z and z′ = −a′ y.
  [[nodiscard]] Taylor sinusoid(Real leading_y, Real leading_z) const {
    Taylor y(0.0);
    Taylor z(0.0);
    y.c[0] = leading_y;
    z.c[0] = leading_z;
    for (int k = 1; k < K; ++k) {
      for (int j = 1; j <= k; ++j) {
        y.c[k] += (1.0 * j / k) * c[j] * z.c[k - j];
        z.c[k] -= (1.0 * j / k) * c[j] * y.c[k - j];
      }
    }
    return y;
  }

  /// y = a^power, given its leading term, from a y′ = power a′ y.
  [[nodiscard]] Taylor raised(double power, Real leading) const {
    Taylor y(0.0);
    y.c[0] = leading;
    for (int k = 1; k < K; ++k) {
      for (int j = 1; j <= k; ++j) y.c[k] += ((power * j - (k - j)) / k) * c[j] * y.c[k - j];
      y.c[k] = y.c[k] / c[0];
    }
    return y;
  }
};

}  // namespace mdflux
