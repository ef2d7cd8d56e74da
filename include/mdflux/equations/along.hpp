// Every face is computed by the same code, as if it lay across x. This file makes any axis look like x.
//
// An equation that is the same along every axis gives only its flux along x, and says which variables form vectors.
// It is shown a state with each vector's component along the axis swapped into x's place. Any other equation takes
// the axis as the last argument of its members, and sees states as they are.
#pragma once

#include <numeric>
#include <utility>

#include "mdflux/equations/diffusion.hpp"

namespace mdflux {

/// An equation along one axis, as a one-dimensional one. Kernels call an equation only through this adapter. It has
/// a layer for each group of members, which says which of them the equation has, and stands in for the others.
/// Where a released member has a narrow name, such as `settled`, the adapter offers it under a general one.
template <class Eq>
using Along = std::conditional_t<TakesAxis<Eq>, adapter::Diffusion<Eq, int>, adapter::Diffusion<Eq>>;

template <class Eq>
Along<Eq> along(const Eq& eq, int axis) {
  return {{{{{eq, axis}}}}};  // A pair of braces for each layer.
}

/// Which variable `along(eq, axis)` expects in each place. Applied twice, this order gives the original one.
template <class Eq>
constexpr StateOf<Eq, int> order_along(int axis) {
  static_assert(dimensions_of<Eq> == 1 || TakesAxis<Eq> || size_of<Eq> == 1 || HasVectors<Eq>,
                "a system in 2D or 3D needs either `vectors` or a flux that takes an axis");
  StateOf<Eq, int> order{};
  std::iota(order.begin(), order.end(), 0);
  if constexpr (dimensions_of<Eq> != 1 && HasVectors<Eq> && !TakesAxis<Eq>) {
    for (const int first : Eq::vectors) std::swap(order[first], order[first + axis]);
  }
  return order;
}

template <class Eq>
inline constexpr std::array orders_of{order_along<Eq>(0), order_along<Eq>(1 % dimensions_of<Eq>),
                                      order_along<Eq>(2 % dimensions_of<Eq>)};

/// The place of the first component of the vector that a variable belongs to, or else its own.
template <class Eq>
constexpr std::size_t first_component(std::size_t variable) {
  if constexpr (HasVectors<Eq>) {
    for (const std::size_t first : Eq::vectors) {
      if (variable > first && variable < first + dimensions_of<Eq>) return first;
    }
  }
  return variable;
}

/// A state as `along(eq, axis)` expects it, or back again.
template <class Eq, class Real>
StateOf<Eq, Real> turned(const StateOf<Eq, Real>& q, int axis) {
  StateOf<Eq, Real> result;
  for (std::size_t v = 0; v < size_of<Eq>; ++v) result[v] = q[orders_of<Eq>[axis][v]];
  return result;
}

}  // namespace mdflux
