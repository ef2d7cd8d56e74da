#pragma once

#include <algorithm>

#include "mdflux/equations/inflections.hpp"

namespace mdflux {

/// The least and the greatest amount of a passenger that a unit of the first variable can hold.
struct PassengerRange {
  double lowest = std::numeric_limits<double>::infinity();
  double highest = -std::numeric_limits<double>::infinity();
  bool has_source = false;   ///< Of its own, or a sink of the first variable. It then has no upper bound.
  bool reacts = false;       ///< Whether its source depends on the state.
  bool is_released = false;  ///< Its source may act where there is none of it.
};

/// Magnitudes of the data. Every threshold is relative to one of them, so units do not matter.
struct Scales {
  static constexpr double infinity = std::numeric_limits<double>::infinity();

  PerAxis speeds{};       ///< Of the fastest wave along each axis.
  double velocity = 0.0;  ///< The largest `velocity_bound`, for an equation that has one.
  Point waves{};          ///< The size of each characteristic variable.
  Point fluxes{};         ///< The size of its flux.

  // The range of a scalar law's variable, or of an equation's `potentials`.
  double lowest = infinity;
  double highest = -infinity;

  bool has_source = false;                              ///< Without one, a scalar law stays within that range.
  std::array<Inflections, max_dimensions> inflections;  ///< Of a scalar law's flux, within that range.
  std::vector<PassengerRange> passengers;

  [[nodiscard]] double speed() const { return std::ranges::max(speeds); }

  /// A jump between two cells can hold this wave, though neither cell does.
  [[nodiscard]] double speed_at_inflections(int axis) const {
    double fastest = 0.0;
    for (const Inflection& inflection : inflections[axis]) fastest = std::max(fastest, abs(inflection.speed));
    return fastest;
  }
};

}  // namespace mdflux
