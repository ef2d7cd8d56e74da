// Scalar laws whose flux is not convex. Between two states such a law can have waves that are faster or slower than
// those of either, and a high-order scheme can settle on a shock that the entropy condition forbids.
#pragma once

#include <vector>

#include "mdflux/equations/along.hpp"

namespace mdflux {

/// A state at which the wave speed f′ has a maximum or a minimum.
struct Inflection {
  double state;
  double speed;
};

/// Those within the range of the data, in ascending order of state. A system or a convex flux has none.
using Inflections = std::vector<Inflection>;

inline Mask any_between(const Inflections& inflections, Pack low, Pack high) {
  Mask found{};
  for (const auto& [state, speed] : inflections) found = found | ((low < state) & (state < high));
  return found;
}

/// The slowest and fastest wave of the Riemann problem between two states.
template <class AlongAxis, std::size_t N>
SpeedRange<Pack> speeds_between(const AlongAxis& eq, const Inflections& inflections, const State<Pack, N>& left,
                                const State<Pack, N>& right) {
  if constexpr (N == 1 && !AlongAxis::has_speeds_between) {
    if (!inflections.empty()) {
      const Pack at_left = eq.flux_change(left, {1.0})[0];
      const Pack at_right = eq.flux_change(right, {1.0})[0];
      SpeedRange<Pack> range{min(at_left, at_right), max(at_left, at_right)};
      for (const auto& [state, speed] : inflections) {
        const Pack extreme =
            select((min(left[0], right[0]) < state) & (state < max(left[0], right[0])), speed, at_left);
        range = {min(range.slowest, extreme), max(range.fastest, extreme)};
      }
      return range;
    }
  }
  return eq.speeds_between(left, right);
}

}  // namespace mdflux
