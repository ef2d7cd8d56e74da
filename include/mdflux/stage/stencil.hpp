#pragma once

#include <algorithm>

namespace mdflux {

/// How many of F, F_t, F_tt, … a stage can take.
inline constexpr int max_derivatives = 4;

/// The cells that a stage reads. Halos, tiles, rings and the lags of a sweep all follow from this.
///
/// Each time derivative of the flux is found from the one before it, so their widths add up.
struct StageStencil {
  static constexpr int max_width = 4;
  static constexpr int max_reach = max_width * max_derivatives;  ///< Scratch space and arrays leave room for this.

  /// What one face reads.
  struct Part {
    int width = 0;  ///< Cells on each side of it.
    int axes = 0;   ///< 1 if they lie in a row across it, and 2 if also up to `width` beside that row.
  };

  Part flux;
  Part derivative;  ///< For each time derivative.

  template <int flux_width, int derivative_width>
  static constexpr StageStencil of(int flux_axes, int derivative_axes) {
    static_assert(flux_width <= max_width && derivative_width <= max_width, "raise StageStencil::max_width");
    return {{flux_width, flux_axes}, {derivative_width, derivative_axes}};
  }

  /// How far a cell that the stage reads can lie from one that it updates, along any axis.
  [[nodiscard]] constexpr int reach(int derivatives) const {
    return flux.width + (derivatives - 1) * derivative.width;
  }

  /// Along how many axes at once it can lie away from that cell.
  [[nodiscard]] constexpr int axes_at_once(int derivatives) const {
    return flux.axes + (derivatives - 1) * derivative.axes;
  }

  /// The smallest stencil that holds both.
  friend constexpr StageStencil operator|(const StageStencil& a, const StageStencil& b) {
    const auto wider = [](Part x, Part y) { return Part{std::max(x.width, y.width), std::max(x.axes, y.axes)}; };
    return {wider(a.flux, b.flux), wider(a.derivative, b.derivative)};
  }
};

}  // namespace mdflux
