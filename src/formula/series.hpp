// What formulas do to Taylor series in τ, beyond the arithmetic of `Taylor`. A leading coefficient always has the
// bits that the operation gives on plain numbers. At a kink, a series is the one that holds for τ > 0, and a
// derivative that does not exist, such as that of √a at 0, counts as zero.
#pragma once

#include <cmath>
#include <limits>

#include "formula/functions.hpp"
#include "formula/table.hpp"
#include "mdflux/math/taylor.hpp"

namespace mdflux::formula {

template <int K>
using Series = Taylor<double, K>;

template <int K>
using PackSeries = Taylor<Pack, K>;

inline Mask equals(Pack a, Pack b) { return (a <= b) & (a >= b); }

template <class Real, int K>
Taylor<Real, K> with_value(Taylor<Real, K> a, Real value) {
  a.c[0] = value;
  return a;
}

template <int K>
PackSeries<K> scaled(PackSeries<K> a, Pack factor) {
  for (Pack& term : a.c) term = term * factor;
  return a;
}

/// f(a), from f's value and derivatives at a's leading coefficient, by Faà di Bruno's formula.
template <class Real, int K>
Taylor<Real, K> composed(Real value, const std::array<Real, 3>& derivatives, const Taylor<Real, K>& a) {
  const auto term = [&](int order, Real factor) {
    const Real size = abs(derivatives[order - 1]);
    const Real zero = 0.0;
    return select(size > 0.0, select(size < HUGE_VAL, derivatives[order - 1] * factor, zero), zero);
  };
  Taylor<Real, K> y;
  y.c[0] = value;
  if constexpr (K > 1) y.c[1] = term(1, a.c[1]);
  if constexpr (K > 2) y.c[2] = term(1, a.c[2]) + term(2, 0.5 * a.c[1] * a.c[1]);
  if constexpr (K > 3) {
    y.c[3] = term(1, a.c[3]) + term(2, a.c[1] * a.c[2]) + term(3, (1.0 / 6.0) * a.c[1] * a.c[1] * a.c[1]);
  }
  return y;
}

/// Where a < b just after τ = 0.
template <int K>
Mask starts_below(const PackSeries<K>& a, const PackSeries<K>& b) {
  Mask below = a.c[K - 1] < b.c[K - 1];
  for (int k = K - 2; k >= 0; --k) below = (a.c[k] < b.c[k]) | (below & (a.c[k] <= b.c[k]));
  return below;
}

template <int K>
PackSeries<K> minimum(const PackSeries<K>& a, const PackSeries<K>& b) {
  return with_value(select(starts_below(b, a), b, a), min(b.c[0], a.c[0]));
}

template <int K>
PackSeries<K> maximum(const PackSeries<K>& a, const PackSeries<K>& b) {
  return with_value(select(starts_below(a, b), b, a), max(b.c[0], a.c[0]));
}

template <int K>
PackSeries<K> absolute(const PackSeries<K>& a) {
  return with_value(select(starts_below(a, PackSeries<K>(0.0)), -a, a), abs(a.c[0]));
}

template <int K>
PackSeries<K> square_root(const PackSeries<K>& a) {
  const Pack root = sqrt(a.c[0]);
  const Pack slope = 0.5 / root;
  const Pack ratio = -2.0 * slope * slope;
  PackSeries<K> y = composed(root, {slope, ratio * slope, 3.0 * ratio * ratio * slope}, a);
  if constexpr (K > 2) {
    // A speed √(u² + v²) that starts from rest is τ √(a₂ + a₃τ). Its last coefficient would need one more of a's.
    const Mask from_rest = equals(a.c[0], 0.0) & equals(a.c[1], 0.0) & (a.c[2] > 0.0);
    if (!any(from_rest)) return y;
    y.c[1] = select(from_rest, sqrt(a.c[2]), y.c[1]);
    if constexpr (K > 3) y.c[2] = select(from_rest, 0.5 * a.c[3] / y.c[1], y.c[2]);
  }
  return y;
}

template <int K>
Series<K> applied(const Function& function, const Series<K>& a) {
  const double value = function.value(a.c[0]);
  if constexpr (K == 1) return value;
  return composed(value, function.derivatives(a.c[0], value), a);
}

template <int K>
Series<K> power(const Series<K>& a, double exponent) {
  const double value = fast_pow(a.c[0], exponent);
  if constexpr (K == 1) return value;
  return composed(value, derivatives_of_power(a.c[0], exponent, value), a);
}

/// a^b = a^b₀ exp((b − b₀) ln a).
template <int K>
Series<K> power(const Series<K>& a, const Series<K>& b) {
  const Series<K> leading = power(a, b.c[0]);
  if (!(a.c[0] > 0.0)) return leading;
  return with_value(leading * exp(with_value(b, 0.0) * log(a)), leading.c[0]);
}

/// atan2(y, x). The point (x, y) turns from its first direction by the arctangent of a series that starts at 0.
template <int K>
Series<K> angle(const Series<K>& y, const Series<K>& x) {
  const double value = std::atan2(y.c[0], x.c[0]);
  const double size = std::abs(x.c[0]) + std::abs(y.c[0]);
  if (K == 1 || size == 0.0) return value;
  const double along_x = x.c[0] / size;
  const double along_y = y.c[0] / size;
  const Series<K> tangent = with_value(y * along_x - x * along_y, 0.0) / (x * along_x + y * along_y);
  return composed(value, {1.0, 0.0, -2.0}, tangent);
}

/// Exact at both ends, and where they are equal. The weight of the upper end is a width times its inverse, which
/// may miss 1 by a rounding.
template <int K>
Series<K> lerp_series(const Series<K>& lower, const Series<K>& upper, const Series<K>& weight) {
  const double w = no_fma(weight.c[0]);
  double value = lower.c[0];
  if (w != 0.0) value += no_fma(w * (upper.c[0] - lower.c[0]));
  if (std::abs(w - 1.0) <= std::numeric_limits<double>::epsilon()) value = upper.c[0];
  return with_value(lower + weight * (upper - lower), value);
}

template <int K>
Series<K> interpolated(const Table& table, const std::array<Series<K>, 3>& at) {
  const Table::Patch patch = table.patch({at[0].c[0], at[1].c[0], at[2].c[0]});
  const int arity = table.arity();
  std::array<Series<K>, 8> corners{};
  for (int k = 0; k < 1 << arity; ++k) corners[k] = patch.corners[k];
  for (int d = arity - 1; d >= 0; --d) {
    if (patch.inverse_width[d] == 0.0) continue;
    const Series<K> weight = (at[d] - patch.lower[d]) * patch.inverse_width[d];
    for (int k = 0; k < 1 << d; ++k) corners[k] = lerp_series(corners[k], corners[k + (1 << d)], weight);
  }
  return corners[0];
}

}  // namespace mdflux::formula
