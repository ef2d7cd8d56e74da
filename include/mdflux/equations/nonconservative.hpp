// The optional members of an equation with terms that are no divergence,  q_t + ∇·f(q) + Σ B(q) ∂q/∂x = s(q):
//
//     the product B(q) ∂q/∂x                 product, product_rows
//     a robust flux to fall back on          is_rough, rough_face, rough_mean
//     a source s that may be stiff           friction, has_friction
#pragma once

#include <vector>

#include "mdflux/equations/admissible.hpp"

namespace mdflux {

/// What a face does to its cells. The one before it loses flux + product/2, and the one after it gains
/// flux − product/2.
template <class Q>
struct FaceTerms {
  Q flux, product;
};

namespace adapter {

template <class Eq, class... Axis>
struct Nonconservative : Admissible<Eq, Axis...> {
  using Q = StateOf<Eq>;
  using Required<Eq, Axis...>::own, Required<Eq, Axis...>::axis;
  using Samples = std::vector<std::pair<double, StateOf<Eq, double>>>;

  static constexpr bool has_product = requires(const Eq eq, Q q, Axis... a) {
    { eq.product(q, q, a...) } -> std::same_as<Q>;
  };
  static constexpr bool has_fallback_flux = has_product && requires(const Eq eq, Q q) {
    eq.is_rough(q, q);
    eq.rough_face(std::array{q, q, q, q});
  };
  static constexpr bool has_fallback_mean = requires(const Eq eq, Samples samples) { *eq.rough_mean(samples); };
  static constexpr bool has_stiff_source = has_product && requires(const Eq eq, Q q) { eq.friction(q, q, 1.0); };
  /// Whether its Δt may differ from cell to cell.
  static constexpr bool takes_stiff_factors = requires { requires Eq::takes_stiff_factors; };

  /// With a product, the flux is only part of what changes the momentum. So limiting the flux cannot bound the
  /// velocity, and an equation that can clamp it afterward is left to do that.
  static constexpr bool relies_on_clamping = has_product && Admissible<Eq, Axis...>::can_clamp_velocity;

  template <class Real>
  [[nodiscard]] auto product(const StateOf<Eq, Real>& q, const StateOf<Eq, Real>& jump) const {
    return own.product(q, jump, Axis{axis}...);
  }

  /// Coefficient m of the series of B(q) × jump. Each argument gives its own coefficient k when called with k.
  template <int m, class States, class Jumps>
  [[nodiscard]] Q product_coefficient(States q, Jumps jump) const {
    const auto series = own.product(series_of<Eq, m + 1>(q), series_of<Eq, m + 1>(jump), Axis{axis}...);
    Q last;  // With `coefficient_of`, GCC fuses other products, and the last bits of results change.
    for (std::size_t v = 0; v < size_of<Eq>; ++v) last[v] = series[v].c[m];
    return last;
  }

  /// Whether the product can change a variable. An equation may list those that it does, to save work.
  static constexpr bool product_changes(std::size_t variable) {
    if constexpr (requires { Eq::product_rows; }) return std::ranges::count(Eq::product_rows, variable) > 0;
    return variable < evolving_of<Eq>;
  }

  [[nodiscard]] Mask needs_fallback_flux(const Q& left, const Q& right) const { return own.is_rough(left, right); }

  /// From the two cells on each side of a face. It is compiled once, for all who need it.
  [[nodiscard, gnu::flatten, gnu::noinline]] FaceTerms<Q> fallback_flux(const std::array<Q, 4>& cells) const {
    return own.rough_face(cells);
  }

  [[nodiscard]] auto fallback_mean(Samples samples) const { return own.rough_mean(samples); }

  /// Whether the parameters turn the stiff source on.
  static bool uses_stiff_source(Eq& eq) {
    if constexpr (requires { eq.has_friction(); }) return has_stiff_source && eq.has_friction();
    return has_stiff_source;
  }

  /// Δt times coefficient m of the stiff source. `change` is the same of all other terms.
  template <int m, class States>
  [[nodiscard]] Q stiff_source(States q, const Q& change, auto dt) const {
    if constexpr (m == 0)
      return own.friction(q(0), change, dt);
    else
      return own.friction(series_of<Eq, m + 1>(q), change, dt);
  }
};

}  // namespace adapter
}  // namespace mdflux
