// The optional members of an equation with a diffusive flux g,  q_t + ∇·f(q) = ∇·g(w, ∇w, μ):
//
//     the names of the formulas μ              diffusivities
//     the variables w(q), by default q         diffused
//     the flux                                 diffusive_flux
//     a bound for the time step                max_diffusivity
#pragma once

#include "mdflux/equations/nonconservative.hpp"

namespace mdflux {

template <class Eq>
concept HasDiffusivities = IsStatic<decltype(&Eq::diffusivities)> &&
    std::same_as<std::remove_cvref_t<decltype(Eq::diffusivities[0])>, Coefficient>;

template <class Eq>
inline constexpr std::size_t diffusivities_of = 0;
template <HasDiffusivities Eq>
inline constexpr std::size_t diffusivities_of<Eq> = std::size(Eq::diffusivities);

namespace adapter {

template <class Eq, class... Axis>
struct Diffusion : Nonconservative<Eq, Axis...> {
  using Q = StateOf<Eq>;
  using Required<Eq, Axis...>::own, Required<Eq, Axis...>::axis;
  using Series = Taylor<Pack, 2>;

  template <class Real>
  using Diffusivities = State<Real, diffusivities_of<Eq>>;

  /// The derivatives of w along each axis. They change places as the components of a vector do.
  template <class Real>
  using Gradient = std::array<StateOf<Eq, Real>, dimensions_of<Eq>>;

  static constexpr bool has_diffused = requires(const Eq eq, const StateOf<Eq, Series> q) {
    { eq.diffused(q) } -> std::same_as<StateOf<Eq, Series>>;
  };
  static constexpr bool has_diffusive_flux =
      requires(const Eq eq, const StateOf<Eq, Series> w, const Gradient<Series> gradient,
               const Diffusivities<Series> mu, Axis... a) {
    { eq.diffusive_flux(w, gradient, mu, a...) } -> std::same_as<StateOf<Eq, Series>>;
  };
  static constexpr bool has_max_diffusivity = requires(const Eq eq, const Q w, const Diffusivities<Pack> mu) {
    { eq.max_diffusivity(w, mu) } -> std::convertible_to<Pack>;
  };
  static constexpr bool has_diffusion = HasDiffusivities<Eq> && has_diffusive_flux && has_max_diffusivity;

  template <class Real>
  [[nodiscard]] StateOf<Eq, Real> diffused(const StateOf<Eq, Real>& q) const {
    if constexpr (has_diffused) return own.diffused(q);
    return q;
  }

  template <class Real>
  [[nodiscard]] StateOf<Eq, Real> diffusive_flux(const StateOf<Eq, Real>& w, const Gradient<Real>& gradient,
                                                 const Diffusivities<Real>& mu) const {
    return own.diffusive_flux(w, gradient, mu, Axis{axis}...);
  }

  [[nodiscard]] Pack max_diffusivity(const Q& w, const Diffusivities<Pack>& mu) const {
    return own.max_diffusivity(w, mu);
  }
};

}  // namespace adapter
}  // namespace mdflux
