// The optional members that say which states are admissible: positive, positive_names, may_vanish,
// energy_bounds_speed, velocity_bound, velocity_margin, potentials, settled.
#pragma once

#include "mdflux/equations/waves.hpp"

namespace mdflux::adapter {

template <class Eq, class... Axis>
struct Admissible : Waves<Eq, Axis...> {
  using Q = StateOf<Eq>;
  using Required<Eq, Axis...>::own;

  static constexpr bool has_positive = requires(const Eq eq, const Q q) {
    { *eq.positive(q).begin() } -> std::convertible_to<Pack>;
  };
  static constexpr bool has_may_vanish = requires { requires IsStatic<decltype(&Eq::may_vanish)>; };
  static constexpr bool has_velocity_bound = requires(const Eq eq, const Q q) {
    { eq.velocity_bound(q) } -> std::convertible_to<Pack>;
    { eq.velocity_margin(q, 1.0) } -> std::convertible_to<Pack>;
  };
  static constexpr bool has_potentials = requires(const Eq eq, Q q) { eq.potentials(q); };
  static constexpr bool can_clamp_velocity = requires(const Eq eq, const Q q) { eq.settled(q, 1.0); };

  [[nodiscard]] auto positive(const Q& q) const { return own.positive(q); }
  [[nodiscard]] Pack velocity_bound(const Q& q) const { return own.velocity_bound(q); }
  [[nodiscard]] auto potentials(const Q& q) const { return own.potentials(q); }

  /// Whether a cell may be empty.
  static bool may_vanish() {
    if constexpr (has_may_vanish) return Eq::may_vanish;
    return false;
  }

  /// Whether nothing that must stay positive is negative or NaN.
  [[nodiscard]] Mask is_physical(const Q& q) const {
    Mask physical = !Mask{};
    if constexpr (has_positive) {
      for (const Pack& quantity : positive(q)) physical = physical & (quantity >= 0.0);
    }
    return physical;
  }

  /// Whether a state keeps to a bound on its speed.
  [[nodiscard]] Mask is_within(const Q& q, double bound) const {
    if constexpr (has_velocity_bound)
      return own.velocity_margin(q, bound) >= 0.0;
    else if constexpr (requires { requires Eq::energy_bounds_speed; })
      return !Mask{};
    else
      return this->max_speed(q) <= bound;
  }

  [[nodiscard]] Q clamp_velocity(const Q& q, double bound) const {
    if constexpr (can_clamp_velocity) return own.settled(q, bound);
    return q;
  }
};

}  // namespace mdflux::adapter
