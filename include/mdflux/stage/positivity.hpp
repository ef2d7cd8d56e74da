// Conservative positivity preservation. docs/numerics.md derives it.
#pragma once

#include <algorithm>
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
  [[nodiscard]] int limit_faces(const StageTask& task, Index first, Index begin, Index end, Rows base,
                                Tile flux) const {
    if (all_faces_pass(task, begin, end, base, flux)) return 0;
    // A rank owns the left face of each of its cells, and a tile likewise.
    const Index owned_begin = std::max<Index>(-first, 0);
    const Index owned_end = std::min(task.owned - first, Tile::cells);
    int limited = 0;
    for (Index i = begin; i < end; i += simd_width) {
      const Mask changed = blend(task, lanes_below(end - i), base, flux, i);
      limited += std::popcount(bits(changed & lanes_below(owned_end - i) & !lanes_below(owned_begin - i)));
    }
    return limited;
  }

 private:
  static constexpr std::size_t n = size_of<Eq>;
  /// The share of the safe state's density, pressure or depth that must remain. With none, a limited cell could
  /// be left almost empty, and its speed of sound would cut the time step.
  static constexpr double reserve = 0.1;
  static constexpr int fraction_bits = 10;

  /// The test of `blend` in its cheapest form, a cell at a time. It is a little stricter, so that rounding cannot
  /// make a face's fate depend on the other faces of its tile.
  [[nodiscard, gnu::flatten]] bool all_faces_pass(const StageTask& task, Index begin, Index end, Rows base,
                                                  Tile flux) const {
    const Positivity self = *this;  // A local copy stays in registers.
    const double step = 1.001 * 2.0 * task.lambda / (1.0 - reserve);
    const double own_step = step * task.fraction;
    for (Index i = begin - 1; i < end; i += simd_width) {
      const Q q = load<n>(base, i);
      const Q own = own_step * self.eq_.flux(q);
      const Mask left = self.admits(q - own + step * load<n>(flux, i));
      const Mask right = self.admits(q + own - step * load<n>(flux, i + 1));
      if (all(left & right)) [[likely]]
        continue;
      if (any(((!left) & lanes_below(end - i) & !lanes_below(begin - i)) | ((!right) & lanes_below(end - i - 1)))) {
        return false;
      }
    }
    return true;
  }

  /// Limits the faces from i on that are `wanted`, and returns those that changed.
  [[nodiscard, gnu::flatten]] Mask blend(const StageTask& task, Mask wanted, Rows base, Tile flux, Index i) const {
    const double step = 2.0 * task.lambda;
    const Q left = load<n>(base, i - 1);
    const Q right = load<n>(base, i);
    const Q f_left = task.fraction * eq_.flux(left);
    const Q f_right = task.fraction * eq_.flux(right);
    const Q high = load<n>(flux, i);
    const Mask suspect = wanted & !(allows(left, f_left - high, step) & allows(right, high - f_right, step));
    if (!any(suspect)) return suspect;

    // A little more than the fastest wave, so that rounding cannot draw water from a dry cell.
    const Pack alpha = 1.01 * abs(task.fraction) * max(eq_.max_speed(left), eq_.max_speed(right));
    const Q low = 0.5 * (f_left + f_right - alpha * (right - left));
    const Pack theta = min(allowed_fraction(left + step * (f_left - low), step * (low - high)),
                           allowed_fraction(right + step * (low - f_right), step * (high - low)));
    const Mask changed = suspect & (theta < 1.0);
    store(flux, i, select(changed, select(theta > 0.0, low + theta * (high - low), low), high));
    return changed;
  }

  Eq eq_;
  double speed_bound_;
};

}  // namespace mdflux
