// The members that every conservation law q_t + ∇·f(q) = 0 has. Its optional members fall into five groups, each
// with a header here: setup, waves, admissible, nonconservative and diffusion. docs/equations.md describes them.
#pragma once

#include <algorithm>
#include <concepts>

#include "mdflux/math/state.hpp"
#include "mdflux/math/taylor.hpp"

namespace mdflux {

/// A function of place that an equation depends on, such as the density of a medium. It follows the variables in
/// every state. The user gives it as a formula, with the option -EQUATION_NAME or else `option`. A diffusivity is
/// declared in the same way, but is no part of a state.
struct Coefficient {
  const char* name;
  const char* help;
  const char* option = nullptr;
  const char* dataset = nullptr;  ///< Its path in the output, in place of coefficients/NAME.
};

/// Takes the type of a member's address.
template <class Address>
concept IsStatic = std::is_pointer_v<Address>;

template <class Eq>
concept HasCoefficients = IsStatic<decltype(&Eq::coefficients)> &&
    std::same_as<std::remove_cvref_t<decltype(Eq::coefficients[0])>, Coefficient>;

/// How many of a state's entries are variables, and how many there are with its coefficients.
template <class Eq>
inline constexpr std::size_t evolving_of = Eq::conserved_names.size();
template <class Eq>
inline constexpr std::size_t size_of = evolving_of<Eq>;
template <HasCoefficients Eq>
inline constexpr std::size_t size_of<Eq> = evolving_of<Eq> + Eq::coefficients.size();

template <class Eq, class Real = Pack>
using StateOf = State<Real, size_of<Eq>>;

template <class Eq>
concept HasDimensions = requires {
  requires IsStatic<decltype(&Eq::dimensions)>;
  std::integral_constant<int, Eq::dimensions>{};
};

template <class Eq>
inline constexpr int dimensions_of = 1;
template <HasDimensions Eq>
inline constexpr int dimensions_of<Eq> = Eq::dimensions;

template <class Eq>
concept TakesAxis = HasDimensions<Eq> && requires(const Eq eq, StateOf<Eq> q) {
  eq.flux(q, 0);
};
template <class Eq>
concept HasVectors = HasDimensions<Eq> && requires {
  requires IsStatic<decltype(&Eq::vectors)>;
  *Eq::vectors.begin();
};

/// The Taylor series whose coefficient k is `state(k)`.
template <class Eq, int K, class States>
StateOf<Eq, Taylor<Pack, K>> series_of(States state) {
  StateOf<Eq, Taylor<Pack, K>> series;
#pragma GCC unroll 4
  for (int k = 0; k < K; ++k) {
    const StateOf<Eq> q = state(k);
    for (std::size_t v = 0; v < size_of<Eq>; ++v) series[v].c[k] = q[v];
  }
  return series;
}

template <int m, class Series, std::size_t N>
State<Pack, N> coefficient_of(const State<Series, N>& series) {
  State<Pack, N> q;
  for (std::size_t v = 0; v < N; ++v) q[v] = series[v].c[m];
  return q;
}

namespace adapter {

/// The first layer of `Along`. `Axis` is int if the equation's members take an axis, and otherwise nothing.
template <class Eq, class... Axis>
struct Required {
  using Q = StateOf<Eq>;
  Eq own;
  int axis = 0;

  template <class Real>
  [[nodiscard]] StateOf<Eq, Real> flux(const StateOf<Eq, Real>& q) const {
    return own.flux(q, Axis{axis}...);
  }

  /// Coefficient m of the flux's series in time. `q(k)` gives coefficient k of the state's.
  template <int m, class States>
  [[nodiscard]] Q flux_coefficient(States q) const {
    if constexpr (m == 0)
      return flux(q(0));
    else
      return coefficient_of<m>(flux(series_of<Eq, m + 1>(q)));
  }

  /// f′(q) d.
  [[nodiscard]] Q flux_change(const Q& q, const Q& d) const {
    return flux_coefficient<1>([&](int k) { return k == 0 ? q : d; });
  }

  [[nodiscard]] Pack max_speed(const Q& q) const {
    if constexpr (requires { own.max_speed(q, Axis{axis}...); })
      return own.max_speed(q, Axis{axis}...);
    else
      return own.max_speed(q);
  }
};

}  // namespace adapter
}  // namespace mdflux
