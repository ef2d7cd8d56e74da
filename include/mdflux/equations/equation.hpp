// What a conservation law q_t + ∇·f(q) = 0 must offer, what it may offer, and what stands in for the rest.
// docs/equations.md describes each member.
#pragma once

#include <algorithm>
#include <concepts>
#include <functional>
#include <limits>

#include "mdflux/math/state.hpp"
#include "mdflux/math/taylor.hpp"

namespace mdflux {

/// A constant of an equation. It becomes the option -EQUATION_NAME.
struct Parameter {
  const char* name;
  double* value;
  const char* help;
  double above = -std::numeric_limits<double>::infinity();  ///< Values up to this one are refused.
  bool per_axis = false;  ///< Whether `value` points at one number for each of the equation's dimensions.

  static constexpr double not_negative = -std::numeric_limits<double>::denorm_min();  ///< For `above`.
};

/// A function of place that an equation depends on, such as the height of a bed. It follows the variables in every
/// state. The user gives it as a formula, with the option -EQUATION_NAME or else `option`.
struct Coefficient {
  const char* name;
  const char* help;
  const char* option = nullptr;
  const char* dataset = nullptr;  ///< Its path in the output, in place of coefficients/NAME.
};

/// A name for a formula of the variables and coefficients.
struct Derived {
  const char* name;
  const char* formula;
};

/// The eigenvectors of f′(q): `left[k]` and `right[k]` belong to wave k, and left[j]·right[k] = δ_jk.
template <class Real, std::size_t N>
struct Eigenvectors {
  std::array<State<Real, N>, N> left, right;

  [[nodiscard]] State<Real, N> to_waves(const State<Real, N>& q) const {
    State<Real, N> waves{};
    for (std::size_t k = 0; k < N; ++k) {
      for (std::size_t v = 0; v < N; ++v) waves[k] += left[k][v] * q[v];
    }
    return waves;
  }
  [[nodiscard]] State<Real, N> from_waves(const State<Real, N>& waves) const {
    State<Real, N> q{};
    for (std::size_t k = 0; k < N; ++k) q = q + waves[k] * right[k];
    return q;
  }
};

template <class Real>
struct SpeedRange {
  Real slowest, fastest;
};

/// The conserved state at x/t = ξ. Outside `fan` it is the left or the right state.
struct RiemannSolution {
  SpeedRange<double> fan;
  std::function<Point(double xi)> at;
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

template <class Eq>
concept HasEigenvectors = requires(const Eq eq, const StateOf<Eq> q) {
  { eq.eigenvectors(q).to_waves(q) } -> std::convertible_to<StateOf<Eq>>;
  { eq.eigenvectors(q).from_waves(q) } -> std::convertible_to<StateOf<Eq>>;
};
/// Without eigenvectors, only the first and the last speed are needed.
template <class Eq>
concept HasWaveSpeeds = requires(const Eq eq, const StateOf<Eq> q) {
  { eq.wave_speeds(q).front() } -> std::convertible_to<Pack>;
  requires !HasEigenvectors<Eq> || std::convertible_to<decltype(eq.wave_speeds(q)), StateOf<Eq>>;
};
template <class Eq>
concept HasSpeedsBetween = requires(const Eq eq, const StateOf<Eq> q) {
  { eq.speeds_between(q, q) } -> std::convertible_to<SpeedRange<Pack>>;
};
template <class Eq>
concept HasRoeAverage = requires(const Eq eq, const StateOf<Eq> q) {
  { eq.roe_average(q, q) } -> std::convertible_to<StateOf<Eq>>;
};
template <class Eq>
concept HasPositive = requires(const Eq eq, const StateOf<Eq> q) {
  { *eq.positive(q).begin() } -> std::convertible_to<Pack>;
};
/// Whether a cell may be empty, as dry land is.
template <class Eq>
concept MayVanish = HasPositive<Eq> && std::bool_constant < static_cast<bool>(Eq::may_vanish)
> ::value;
template <class Eq>
concept HasVelocityBound = requires(const Eq eq, const StateOf<Eq> q) {
  { eq.velocity_bound(q) } -> std::convertible_to<Pack>;
  { eq.velocity_margin(q, 1.0) } -> std::convertible_to<Pack>;
};
template <class Eq>
concept HasPotentials = requires(const Eq eq, StateOf<Eq> q) {
  eq.potentials(q);
};
/// A gas whose eigenvectors can be built for a higher speed of sound than its own.
template <class Eq>
concept CanBeCold = requires(const Eq eq, StateOf<Eq> q) {
  eq.eigenvectors(q, std::identity{});
};

/// Without eigenvectors, each variable is treated as a wave of its own.
template <std::size_t N>
struct Componentwise {
  [[nodiscard]] State<Pack, N> to_waves(const State<Pack, N>& q) const { return q; }
  [[nodiscard]] State<Pack, N> from_waves(const State<Pack, N>& waves) const { return waves; }
};

template <class Eq>
auto eigenvectors(const Eq& eq, const StateOf<Eq>& q) {
  if constexpr (HasEigenvectors<Eq>) {
    return eq.eigenvectors(q);
  } else {
    return Componentwise<size_of<Eq>>{};
  }
}

/// A bound on the magnitude of each wave's speed.
template <class Eq>
StateOf<Eq> speed_of_each_wave(const Eq& eq, const StateOf<Eq>& q) {
  StateOf<Eq> speeds;
  if constexpr (HasWaveSpeeds<Eq> && HasEigenvectors<Eq>) {
    speeds = eq.wave_speeds(q);
    for (auto& speed : speeds) speed = abs(speed);
  } else {
    speeds.fill(eq.max_speed(q));
  }
  return speeds;
}

/// The paper's HLL(E) speeds s¹ and s² of the Riemann problem between two states.
template <class Eq>
SpeedRange<Pack> speeds_between(const Eq& eq, const StateOf<Eq>& left, const StateOf<Eq>& right) {
  if constexpr (HasSpeedsBetween<Eq>) {
    return eq.speeds_between(left, right);
  } else if constexpr (HasWaveSpeeds<Eq>) {
    const auto middle = eq.wave_speeds(0.5 * (left + right));
    const std::size_t last = std::min(middle.size(), evolving_of<Eq>) - 1;
    return {min(middle.front(), eq.wave_speeds(left).front()), max(middle[last], eq.wave_speeds(right)[last])};
  } else {
    const Pack speed = max(eq.max_speed(left), eq.max_speed(right));
    return {-speed, speed};
  }
}

/// Whether nothing that must stay positive is negative or NaN.
template <class Eq>
Mask is_physical(const Eq& eq, const StateOf<Eq>& q) {
  Mask physical = !Mask{};
  if constexpr (HasPositive<Eq>) {
    for (const Pack& quantity : eq.positive(q)) physical = physical & (quantity >= 0.0);
  }
  return physical;
}

/// The last coefficient of the flux's series in time, from as many coefficients of the state's.
template <class Eq, std::size_t K>
StateOf<Eq> flux_coefficient(const Eq& eq, const std::array<StateOf<Eq>, K>& q) {
  if constexpr (K == 1) {
    return eq.flux(q[0]);
  } else {
    StateOf<Eq, Taylor<Pack, K>> series;
    for (std::size_t v = 0; v < size_of<Eq>; ++v) {
      for (std::size_t k = 0; k < K; ++k) series[v].c[k] = q[k][v];
    }
    const auto flux = eq.flux(series);
    StateOf<Eq> last;
    for (std::size_t v = 0; v < size_of<Eq>; ++v) last[v] = flux[v].c[K - 1];
    return last;
  }
}

}  // namespace mdflux
