#pragma once

#include "mdflux/dg/hooks.hpp"
#include "mdflux/dg/tiling.hpp"
#include "mdflux/stage/positivity.hpp"

namespace mdflux::dg {

/// Zhang and Shu's scaling: shrinks a cell's higher modes until it is admissible at its nodes and those of its
/// faces.
template <class Eq>
class Scaling {
 public:
  Scaling(const Eq& eq, const RowPlaces<Eq>& places, const Positivity<Eq>& positivity, const Hooks<Eq>& hooks,
          const Basis& basis, const Tiling& tiling)
      : eq_(eq),
        places_(places),
        positivity_(positivity),
        hooks_(hooks),
        basis_(basis),
        values_(points_ * places.rows(), tiling) {}

  /// For the cells [0, count) of a line. Returns how many of the `counted` ones changed.
  [[gnu::flatten]] int apply(Rows modes, Index count, Span counted) {
    int scaled = 0;
    for (Index i = 0; i < count; i += simd_width) {
      if constexpr (Along<Eq>::relies_on_clamping) flatten_velocity(modes, i);
      const Mask doubtful = lanes_below(count - i) & !surely_admissible(modes, i);
      if (any(doubtful)) scaled += count_within(scale(modes, doubtful, i), i, counted);
    }
    return scaled;
  }

  /// Scaling shrinks the coefficients too, so that a nearly empty cell stays in balance with them. This gives them
  /// their `unscaled` modes again, by a standing wave, since the cell may have filled by now.
  [[gnu::flatten]] void restore(const Cell& line, Rows unscaled, Index count, Rows modes) {
    for (Index i = 0; i < count; i += simd_width) {
      const Mask is_set = set_by_hooks_[i / simd_width] = hooks_.set_coefficients(line, i, unscaled, modes);
      const auto waves = along(eq_, 0).eigenvectors(at(modes, 0, i));
      for (Index k = 1; k < basis_.nodes(); ++k) {
        const Q mode = at(modes, k, i);
        const Q restored = mode + standing_part<Eq>(waves, at(unscaled, k, i) - mode);
        store(places_.at(modes, k), i, select(is_set, mode, restored));
      }
    }
  }

 private:
  static constexpr int D = dimensions_of<Eq>;
  static constexpr std::size_t n = size_of<Eq>;
  using Q = StateOf<Eq>;

  [[nodiscard]] Q at(Rows all, Index point, Index i) const { return load<n>(places_.at(all, point), i); }

  /// Where the first variable may vary by half within a cell, the ratio of two polynomials makes a wild velocity.
  /// Such a cell gets its mean velocity throughout.
  void flatten_velocity(Rows modes, Index i) const {
    const Q mean = at(modes, 0, i);
    Pack distance = 0.0;
    for (Index mode = 1; mode < basis_.nodes(); ++mode)
      distance += basis_.mode_peaks()[mode] * abs(at(modes, mode, i)[0]);
    const Mask uneven = distance >= 0.5 * mean[0];
    if (!any(uneven)) return;
    const Q per_mass = select(mean[0] > 1e-100, 1.0 / mean[0], 0.0) * mean;
    for (Index row = places_.rows(); row < basis_.nodes() * places_.rows(); row += places_.rows()) {
      for (std::size_t v = 1; v < evolving_of<Eq>; ++v) {
        select(uneven, per_mass[v] * Pack::load(modes[row] + i), Pack::load(modes[row + v] + i))
            .store(modes[row + v] + i);
      }
    }
  }

  /// The modes bound each variable's distance from its mean. That box lies within the hull of 2n states, in each of
  /// which one variable goes n times as far, and the admissible states form a convex set.
  [[nodiscard]] Mask surely_admissible(Rows modes, Index i) const {
    Q distance{};
    for (Index mode = 1; mode < basis_.nodes(); ++mode) {
      const double peak = basis_.mode_peaks()[mode];
      const Q size = at(modes, mode, i);
      for (std::size_t v = 0; v < n; ++v) distance[v] += peak * abs(size[v]);
    }
    const Q mean = at(modes, 0, i);
    Mask admissible = !Mask{};
#pragma GCC unroll 5
    for (std::size_t v = 0; v < n; ++v) {
      for (const double sign : {-1.0, 1.0}) {
        Q far = mean;
        far[v] += (sign * n * Positivity<Eq>::with_reserve) * distance[v];
        admissible = admissible & positivity_.admits(far);
      }
    }
    return admissible;
  }

  /// Gives the values at the nodes, followed by the traces of each axis.
  Rows evaluate(Rows modes, Index i) {
    const Span pack{i, i + 1};
    const Rows values = values_.of(pack);
    basis_.to_nodes(modes, pack, values);
    for (Index axis = 0; axis < D; ++axis) {
      basis_.to_traces(static_cast<int>(axis), values, pack,
                       values.from_row((basis_.nodes() + 2 * axis * basis_.face_nodes()) * places_.rows()));
    }
    return values;
  }

  [[nodiscard]] Mask allows_all(const Q& mean, Rows values, Index i, Pack factor) const {
    Mask allowed = !Mask{};
    for (Index p = 0; p < points_; ++p)
      allowed = allowed & positivity_.allows(mean, at(values, p, i) - mean, factor);
    return allowed;
  }

  /// Returns the cells that changed.
  [[gnu::flatten, gnu::noinline]] Mask scale(Rows modes, Mask doubtful, Index i) {
    const Q mean = at(modes, 0, i);
    const Rows values = evaluate(modes, i);
    const Mask changed = doubtful & !allows_all(mean, values, i, 1.0);
    if (!any(changed)) return changed;

    if (hooks_.before_scaling(changed, i, modes, values, points_)) evaluate(modes, i);
    // Few points are worse than all before them, and only those need a search.
    Pack theta = 1.0;
    for (Index p = 0; p < points_; ++p) {
      const Q change = at(values, p, i) - mean;
      const Mask worse = changed & (theta > 0.0) & !positivity_.allows(mean, change, theta);
      if (!any(worse)) continue;
      const Pack fits =
          positivity_.largest_factor([&](Pack factor) { return positivity_.allows(mean, change, factor); });
      theta = select(worse, min(theta, fits), theta);
    }
    for (Index k = 1; k < basis_.nodes(); ++k) {
      Q mode = at(modes, k, i);
      for (std::size_t v = 0; v < n; ++v) {
        const Mask kept = v >= evolving_of<Eq> ? set_by_hooks_[i / simd_width] : Mask{};
        mode[v] = select(kept, mode[v], select(theta > 0.0, theta * mode[v], 0.0));
      }
      store(places_.at(modes, k), i, mode);
    }
    return changed;
  }

  Eq eq_;
  RowPlaces<Eq> places_;
  Positivity<Eq> positivity_;
  const Hooks<Eq>& hooks_;
  const Basis& basis_;
  Index points_ = basis_.nodes() + 2 * D * basis_.face_nodes();
  ChunkScratch values_;
  std::vector<Mask> set_by_hooks_ = std::vector<Mask>(Strip<D>::stride / simd_width);
};

}  // namespace mdflux::dg
