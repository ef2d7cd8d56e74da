// Conservative positivity preservation. docs/numerics.md derives it.
#pragma once

#include <bit>

#include "mdflux/equations/equation.hpp"
#include "mdflux/stage/kernel.hpp"

namespace mdflux {

template <class Eq>
class Positivity {
 public:
  using Q = StateOf<Eq>;

  Positivity(const Eq& eq, const Scales& scales)
      : eq_(eq), speed_bound_(HasVelocityBound<Eq> ? 1.25 * scales.velocity : 10.0 * scales.speed) {}

  /// Whether a state is inside the set that limiting keeps to. A positive density alone would leave the velocity
  /// of a nearly empty cell free to explode, so speeds are bounded too.
  [[nodiscard]] Mask admits(const Q& q) const {
    if constexpr (HasVelocityBound<Eq>) {
      return is_physical(eq_, q) & (eq_.velocity_margin(q, speed_bound_) >= 0.0);
    } else if constexpr (requires { requires Eq::energy_bounds_speed; }) {
      return is_physical(eq_, q);
    } else {
      return is_physical(eq_, q) & (eq_.max_speed(q) <= speed_bound_);
    }
  }

  /// Whether factor × change can be added to `safe` and leave the reserve.
  [[nodiscard]] Mask allows(const Q& safe, const Q& change, Pack factor = 1.0) const {
    return admits(safe + (factor * (1.0 / (1.0 - reserve))) * change);
  }

  /// The largest fraction of `change` that is allowed. It is zero for a change that is not finite.
  [[nodiscard]] Pack allowed_fraction(const Q& safe, const Q& change) const {
    Pack fraction = 0.0;
    for (int bit = 1; bit <= fraction_bits; ++bit) {
      const Pack trial = fraction + 1.0 / (1 << bit);
      fraction = select(allows(safe, change, trial), trial, fraction);
    }
    return select(allows(safe, change), 1.0, fraction);
  }

  /// Blends F̃ on the faces [begin, end) of the tile at `first` toward the Lax–Friedrichs flux of the base, just
  /// enough. A cell's new state is the mean of two half updates, q ∓ 2λ(F̃ − f(q)), each of which depends on one
  /// face. Returns the number of owned faces that changed.
  [[gnu::flatten]] int limit_faces(const StageTask& task, Index first, Index begin, Index end, Rows base,
                                   Tile flux) const {
    const Positivity self = *this;  // A local copy stays in registers.
    const double fraction = task.fraction;
    const double twice_lambda = 2.0 * task.lambda;
    for (Index i = begin - 1; i < end; i += simd_width) {
      store(own_flux_, i, fraction * self.eq_.flux(load<n>(base, i)));
    }
    int limited = 0;
    for (Index i = begin; i < end; i += simd_width) {
      const Q high = load<n>(flux, i);
      const Mask fine = self.allows(load<n>(base, i - 1), load<n>(own_flux_, i - 1) - high, twice_lambda) &
                        self.allows(load<n>(base, i), high - load<n>(own_flux_, i), twice_lambda);
      if (all(fine)) [[likely]]
        continue;
      const Mask changed = blend(task, (!fine) & lanes_below(end - i), base, flux, i);
      // A rank owns the left face of each of its cells, and a tile likewise.
      const Index owned_end = std::min({task.owned - first, task.end - first, Tile::cells});
      limited +=
          std::popcount(bits(changed & lanes_below(owned_end - i) & !lanes_below(std::max<Index>(-first, 0) - i)));
    }
    return limited;
  }

  void allocate(Scratch& scratch) { own_flux_ = scratch.allocate(n); }

 private:
  static constexpr std::size_t n = size_of<Eq>;
  /// The share of the safe state's density, pressure or depth that must remain. With none, a limited cell could
  /// be left almost empty, and its speed of sound would cut the time step.
  static constexpr double reserve = 0.1;
  static constexpr int fraction_bits = 10;

  [[nodiscard, gnu::noinline]] Mask blend(const StageTask& task, Mask suspect, Rows base, Tile flux,
                                          Index i) const {
    if (!any(suspect)) return suspect;
    const Q left = load<n>(base, i - 1);
    const Q right = load<n>(base, i);
    const Q f_left = load<n>(own_flux_, i - 1);
    const Q f_right = load<n>(own_flux_, i);
    // A little more than the fastest wave, so that rounding cannot draw water from a dry cell.
    const Pack alpha = 1.01 * abs(task.fraction) * max(eq_.max_speed(left), eq_.max_speed(right));
    const Q low = 0.5 * (f_left + f_right - alpha * (right - left));
    const Q high = load<n>(flux, i);
    const double twice_lambda = 2.0 * task.lambda;
    const Pack theta = min(allowed_fraction(left + twice_lambda * (f_left - low), twice_lambda * (low - high)),
                           allowed_fraction(right + twice_lambda * (low - f_right), twice_lambda * (high - low)));
    const Mask changed = suspect & (theta < 1.0);
    store(flux, i, select(changed, select(theta > 0.0, low + theta * (high - low), low), high));
    return changed;
  }

  Eq eq_;
  double speed_bound_;
  Tile own_flux_;
};

}  // namespace mdflux
