// Conservative positivity preservation. docs/numerics.md derives it.
#pragma once

#include <algorithm>
#include <bit>

#include "mdflux/equations/along.hpp"
#include "mdflux/math/bounds.hpp"
#include "mdflux/stage/constraint.hpp"
#include "mdflux/stage/kernel.hpp"
#include "mdflux/stage/shortcuts.hpp"

namespace mdflux {

/// How many true lanes of the pack at column i lie within a span.
inline int count_within(Mask mask, Index i, Span span) { return std::popcount(bits(mask & lanes_in(span, i))); }

/// Along one axis.
template <class Eq>
class Positivity {
 public:
  static constexpr int D = dimensions_of<Eq>;
  using Q = StateOf<Eq>;

  /// The share of a safe state's first positive quantity, such as its density, that must remain. With none, a
  /// limited cell could be left almost empty, and its speed of sound would cut the time step.
  static constexpr double reserve = 0.1;
  /// A change that may be stretched by this factor leaves the reserve.
  static constexpr double with_reserve = 1.0 / (1.0 - reserve);

  Positivity(const Along<Eq>& eq, const Scales& scales, double least_speed, bool keep_range)
      : eq_(eq), speed_bound_(speed_bound(scales)), least_speed_(least_speed) {
    if (!keep_range) return;
    // The slack leaves smooth extrema alone, and rounding too.
    const double slack = 1e-3 * (scales.highest - scales.lowest) + 1e-13 * abs(scales.highest);
    lowest_ = scales.lowest - slack;
    highest_ = scales.highest + slack;
  }

  /// It allows for a fall from the highest potential to the lowest.
  static double speed_bound(const Scales& scales) {
    const double fall = Along<Eq>::has_potentials ? std::max(scales.highest - scales.lowest, 0.0) : 0.0;
    return Along<Eq>::has_velocity_bound ? 1.25 * (scales.velocity + std::sqrt(2.0 * fall)) : 10.0 * scales.speed();
  }

  /// Velocities are clamped a little inside that bound, which leaves DG's polynomials room.
  static double clamping_bound(const Scales& scales) { return 0.9 * speed_bound(scales); }

  /// Whether a state is inside the set that limiting keeps to.
  [[nodiscard]] Mask admits(const Q& q) const {
    if constexpr (n == 1) {
      const Mask in_range = (lowest_ <= q[0]) & (q[0] <= highest_);
      return Along<Eq>::has_positive ? in_range & is_safe(q) : in_range;
    } else {
      return is_safe(q);
    }
  }

  /// The same, but it leaves the bound on speeds to an equation that relies on clamping them.
  [[nodiscard]] Positivity for_faces() const {
    Positivity copy = *this;
    copy.bounds_speed_ = false;
    return copy;
  }

  /// Whether factor × change can be added to `safe`, and leave the reserve. Only the first quantity keeps the
  /// whole of it. A safe state is a mean, which counts a spread of velocities as heat, so in a cold flow it has far
  /// more pressure than the true solution.
  [[nodiscard]] Mask allows(const Q& safe, const Q& change, Pack factor = 1.0) const {
    Mask allowed = admits(safe + (factor * (1.0 / (1.0 - least_reserve))) * change);
    if constexpr (Along<Eq>::has_positive) {
      allowed = allowed & (eq_.positive(safe + (factor * with_reserve) * change)[0] >= 0.0);
    }
    return allowed;
  }

  /// The largest factor up to one that passes a test. It is zero if none does, as for a change that is not finite.
  template <class Test>
  [[nodiscard]] static Pack largest_factor(Test passes) {
    Pack factor = 0.0;
    for (int bit = 1; bit <= factor_bits; ++bit) {
      const Pack trial = factor + 1.0 / (1 << bit);
      factor = select(passes(trial), trial, factor);
    }
    return select(passes(1.0), 1.0, factor);
  }

  /// A line of faces, the base states on either side of them, and what a stage does with their flux.
  struct Faces {
    State<double*, size_of<Eq>> before, after;
    Strip<D> flux;
    double lambda;  ///< Δt/Δx, summed over the axes.
    double step_share;
  };

  /// Whether no face of the line needs limiting, judged only from the ranges of its states and fluxes. In a gentle
  /// flow that is enough, and far cheaper than a test of each face.
  [[nodiscard, gnu::flatten, gnu::noinline]] bool is_far_from_limits(const Faces faces, Span span) const {
    if constexpr (requires { requires Shortcuts<Eq>::takes_bounds; }) {
      if (span.end - span.begin < Index{8} * simd_width) return false;
      const double step = 2.0 * faces.lambda * with_reserve;
      StateOf<Eq, Bounds> q, flux;
      Pack total = 0.0;  // A range overlooks NaN.
#pragma GCC unroll 1
      for (std::size_t v = 0; v < n; ++v) {
        const double *before = faces.before[v], *after = faces.after[v], *through = faces.flux[v];
        Pack sum = 0.0;
        const auto ranges_at = [&](Index i) {
          const Pack one = Pack::load(through + i);
          sum += one;
          return std::pair{Bounds::hull(Pack::load(before + i), Pack::load(after + i)), Bounds(one, one)};
        };
        auto [states, fluxes] = ranges_at(span.end - simd_width);
#pragma GCC unroll 2
        for (Index i = span.begin; i < span.end - simd_width; i += simd_width) {
          const auto [a, b] = ranges_at(i);
          states = Bounds::hull(states, a);
          fluxes = Bounds::hull(fluxes, b);
        }
        q[v] = states;
        flux[v] = fluxes;
        total += sum;
      }
      Mask is_far = (q[0].low > 0.0) & (abs(total) <= std::numeric_limits<double>::max());
      const auto own_flux = eq_.flux(q);
      for (std::size_t v = 0; v < n; ++v) {
        const Bounds change = flux[v] - faces.step_share * own_flux[v];
        const Pack most = step * max(-change.low, change.high);
        q[v] += {-most, most};
      }
      for (const Bounds& quantity : eq_.own.positive(q)) is_far = is_far & (quantity.low > 0.0);
      return all(is_far);
    }
    return false;
  }

  /// Blends F̃ toward the Lax–Friedrichs flux of the base, just enough. A cell's new state is a weighted mean of
  /// updates q ∓ 2λ(F̃ − f(q)), each of which depends on one face. Returns how many of the `counted` faces changed.
  [[nodiscard, gnu::flatten, gnu::noinline]] int limit_faces(const Faces faces, Span span, Span counted) const {
    const Positivity self = *this;  // A local copy stays in registers.
    int limited = 0;
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const Mask passes = self.surely_passes(faces, i);
      if (all(passes)) [[likely]]
        continue;
      const Mask changed = for_faces().blend(faces, lanes_below(span.end - i) & !passes, i);
      limited += count_within(changed, i, counted);
    }
    return limited;
  }

 private:
  static constexpr std::size_t n = size_of<Eq>;
  static constexpr double least_reserve = 1e-3;  ///< Of anything else: enough that rounding cannot take it.
  static constexpr int factor_bits = 24;         ///< Coarser steps from face to face would roughen a cold flow.

  /// A positive density alone would leave the velocity of a nearly empty cell free to explode, so speeds are
  /// bounded too.
  [[nodiscard]] Mask is_safe(const Q& q) const {
    if (Along<Eq>::relies_on_clamping && !bounds_speed_) return eq_.is_physical(q);
    return eq_.is_physical(q) & eq_.is_within(q, speed_bound_);
  }

  [[nodiscard]] Pack allowed_fraction(const Q& safe, const Q& change) const {
    return largest_factor([&](Pack factor) { return allows(safe, change, factor); });
  }

  [[nodiscard]] Q felt(const Q& q, const Q& change) const {
    if constexpr (HasConstraint<Eq>) return ConstraintRule<Eq>::felt(eq_.own, q, change);
    return change;
  }

  /// The test of `blend` in a cheaper and stricter form.
  [[nodiscard]] Mask surely_passes(const Faces& faces, Index i) const {
    const double step = 2.0 * faces.lambda * with_reserve;
    const Q left = load<n>(faces.before, i);
    const Q right = load<n>(faces.after, i);
    const Q flux = step * load_leading<evolving_of<Eq>, n>(faces.flux, i);
    if constexpr (HasConstraint<Eq>) {
      return admits(left + felt(left, (step * faces.step_share) * eq_.flux(left) - flux)) &
             admits(right + felt(right, flux - (step * faces.step_share) * eq_.flux(right)));
    }
    return admits(left - flux + (step * faces.step_share) * eq_.flux(left)) &
           admits(right + flux - (step * faces.step_share) * eq_.flux(right));
  }

  [[nodiscard]] Q first_order_flux(const Q& left, const Q& right, double share) const {
    if constexpr (Along<Eq>::has_fallback_flux) return share * eq_.fallback_flux({left, left, right, right}).flux;
    if constexpr (HasConstraint<Eq>) return ConstraintRule<Eq>::safe_flux(eq_.own, left, right, share);
    // A little more than the fastest wave, so that rounding cannot draw anything from an empty cell.
    const Pack alpha = 1.01 * abs(share) * max(max(eq_.max_speed(left), eq_.max_speed(right)), least_speed_);
    Q jump = right - left;
    if constexpr (HasCoefficients<Eq>)
      jump = jump - standing_part<Eq>(eq_.eigenvectors(0.5 * (left + right)), jump);
    return 0.5 * (share * eq_.flux(left) + share * eq_.flux(right) - alpha * jump);
  }

  /// Limits the faces from i on that are `wanted`, and returns those that changed.
  [[nodiscard, gnu::flatten, gnu::noinline]] Mask blend(const Faces& faces, Mask wanted, Index i) const {
    if (!any(wanted)) return wanted;
    const double step = 2.0 * faces.lambda;
    const Strip<D> flux = faces.flux;
    const Q left = load<n>(faces.before, i);
    const Q right = load<n>(faces.after, i);
    const Q f_left = faces.step_share * eq_.flux(left);
    const Q f_right = faces.step_share * eq_.flux(right);
    const Q high = load_leading<evolving_of<Eq>, n>(flux, i);
    const Mask suspect = wanted & !(allows(left, felt(left, f_left - high), step) &
                                    allows(right, felt(right, high - f_right), step));
    if (!any(suspect)) return suspect;

    const Q low = first_order_flux(left, right, faces.step_share);
    const Pack theta =
        min(allowed_fraction(left + step * felt(left, f_left - low), step * felt(left, low - high)),
            allowed_fraction(right + step * felt(right, low - f_right), step * felt(right, high - low)));
    const Mask changed = suspect & (theta < 1.0);
    store_leading<evolving_of<Eq>>(flux, i,
                                   select(changed, select(theta > 0.0, low + theta * (high - low), low), high));
    return changed;
  }

  Along<Eq> eq_;
  double speed_bound_;
  bool bounds_speed_ = true;
  double least_speed_;
  double lowest_ = std::numeric_limits<double>::lowest();  // These two bound a scalar law.
  double highest_ = std::numeric_limits<double>::max();
};

}  // namespace mdflux
