// The values of an equation's variables at one place.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "mdflux/math/pack.hpp"

namespace mdflux {

template <class Real, std::size_t N>
using State = std::array<Real, N>;

/// A state for code that is not a template on the equation. Entries beyond the equation's own are zero.
inline constexpr int max_variables = 17;
using Point = State<double, max_variables>;

inline constexpr int max_dimensions = 3;

/// A number for each of x, y and z. Those of the axes that a grid lacks are zero.
using PerAxis = State<double, max_dimensions>;

template <class Real, std::size_t N>
State<Real, N> operator+(State<Real, N> a, const State<Real, N>& b) {
  for (std::size_t v = 0; v < N; ++v) a[v] += b[v];
  return a;
}

template <class Real, std::size_t N>
State<Real, N> operator-(State<Real, N> a, const State<Real, N>& b) {
  for (std::size_t v = 0; v < N; ++v) a[v] -= b[v];
  return a;
}

template <class Real, std::size_t N>
State<Real, N> operator*(const std::type_identity_t<Real>& factor, State<Real, N> a) {
  for (auto& value : a) value = factor * value;
  return a;
}

template <std::size_t N>
State<Pack, N> select(Mask mask, State<Pack, N> yes, const State<Pack, N>& no) {
  for (std::size_t v = 0; v < N; ++v) yes[v] = select(mask, yes[v], no[v]);
  return yes;
}

}  // namespace mdflux
