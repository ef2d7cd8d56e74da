#pragma once

#include <algorithm>

namespace mdflux {

/// Ways to do less work that only some equations allow. A physics may specialise this in its own folder, with any
/// of these members:
///
///     takes_bounds        true if `flux` and `positive` work on Bounds, and divide only by the first variable
///     max_speeds(eq, q)   `max_speed` along all axes at once
///     size_of_waves(eq, q)  one least size for all waves, if they share a unit
///     continuous          the variables that jump across a face only where others do
///     sheared             the range of entries of `diffused` whose derivatives along a face its flux needs
///     rests_where_empty   true if it has a product, and its fallback flux lets nothing pass between empty cells
template <class Eq>
struct Shortcuts {};

template <class Eq>
constexpr bool may_jump(std::size_t variable) {
  if constexpr (requires { Shortcuts<Eq>::continuous; })
    return std::ranges::count(Shortcuts<Eq>::continuous, variable) == 0;
  return true;
}

template <class Eq>
inline constexpr bool rests_where_empty = requires {
  requires Shortcuts<Eq>::rests_where_empty;
};

}  // namespace mdflux
