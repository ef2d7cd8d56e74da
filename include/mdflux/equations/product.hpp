// Equations with a term that is no divergence:  q_t + ∇·f(q) + Σ B(q) ∂q/∂x = friction.
// docs/equations.md describes each member.
#pragma once

#include "mdflux/equations/equation.hpp"

namespace mdflux {

/// What a face does to its cells. The one before it loses flux + product/2, and the one after it gains
/// flux − product/2.
template <class Q>
struct FaceTerms {
  Q flux, product;
};

template <class Eq>
concept HasProduct = requires(const Eq eq, StateOf<Eq> q) {
  { eq.product(q, q) } -> std::same_as<decltype(q)>;
};

/// An equation that needs a flux of its own where the solution is rough, as water does at a shore.
template <class Eq>
concept HasFallbackFlux = HasProduct<Eq> && requires(const Eq eq, StateOf<Eq> q) {
  eq.is_rough(q, q);
  eq.rough_face(std::array{q, q, q, q});
};

template <class Eq>
concept HasFriction = HasProduct<Eq> && requires(const Eq eq, StateOf<Eq> q) {
  eq.friction(q, q, 1.0);
};

/// Whether a product can change a variable. An equation may list those that it does, to save work.
template <class Eq>
constexpr bool product_changes(std::size_t variable) {
  if constexpr (requires { Eq::product_rows; }) return std::ranges::count(Eq::product_rows, variable) > 0;
  return variable < evolving_of<Eq>;
}

/// The series whose coefficient k is `coefficient(k)`.
template <class Eq, int K, class Coefficient>
StateOf<Eq, Taylor<Pack, K>> series_of(Coefficient coefficient) {
  StateOf<Eq, Taylor<Pack, K>> series;
#pragma GCC unroll 4
  for (int k = 0; k < K; ++k) {
    const StateOf<Eq> q = coefficient(k);
    for (std::size_t v = 0; v < size_of<Eq>; ++v) series[v].c[k] = q[v];
  }
  return series;
}

/// Coefficient m of the series of B(q) × jump. Each argument gives its own coefficient k when called with k.
template <int m, class Eq, class States, class Jumps>
StateOf<Eq> product_coefficient(const Eq& eq, States q, Jumps jump) {
  const auto product = eq.product(series_of<Eq, m + 1>(q), series_of<Eq, m + 1>(jump));
  StateOf<Eq> last;
  for (std::size_t v = 0; v < size_of<Eq>; ++v) last[v] = product[v].c[m];
  return last;
}

/// Δt times coefficient m of the friction. `change()` is the same of all other terms.
template <int m, class Eq, class States, class Change>
StateOf<Eq> friction_coefficient(const Eq& eq, States q, Change change, double dt) {
  if constexpr (m == 0) {
    return eq.friction(q(0), change(), dt);
  } else {
    return eq.friction(series_of<Eq, m + 1>(q), change(), dt);
  }
}

template <class Eq>
Mask needs_fallback_flux(const Eq& eq, const StateOf<Eq>& left, const StateOf<Eq>& right) {
  return eq.is_rough(left, right);
}

/// Compiled once, for all who need it.
template <class Eq>
[[gnu::flatten, gnu::noinline]] FaceTerms<StateOf<Eq>> fallback_flux(const Eq& eq,
                                                                     const std::array<StateOf<Eq>, 4>& cells) {
  return eq.rough_face(cells);
}

template <class Eq>
concept CanClampVelocity = HasProduct<Eq> && requires(const Eq eq, StateOf<Eq> q) {
  eq.settled(q, 1.0);
};

template <class Eq>
StateOf<Eq> clamp_velocity(const Eq& eq, const StateOf<Eq>& q, double bound) {
  if constexpr (CanClampVelocity<Eq>) return eq.settled(q, bound);
  return q;
}

/// The part of a jump that is due to the equation's coefficients. It stands still, and no scheme damps it.
template <class Eq, class Waves>
StateOf<Eq> standing_part(const Waves& waves, StateOf<Eq> jump) {
  for (std::size_t v = 0; v < evolving_of<Eq>; ++v) jump[v] = 0.0;
  return waves.from_waves(jump);
}

}  // namespace mdflux
