// What a conservation law q_t + f(q)_x = 0 must offer, what it may offer, and what stands in for the rest.
// docs/architecture.md describes each member.
#pragma once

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

template <class Eq>
inline constexpr std::size_t size_of = Eq::conserved_names.size();

template <class Eq, class Real = Pack>
using StateOf = State<Real, size_of<Eq>>;

template <class Eq>
concept Equation = requires(const Eq eq, StateOf<Eq> q, StateOf<Eq, Taylor<Pack, 2>> series) {
  { Eq::name } -> std::convertible_to<const char*>;
  { eq.flux(q) } -> std::same_as<decltype(q)>;
  { eq.flux(series) } -> std::same_as<decltype(series)>;
  { eq.max_speed(q) } -> std::convertible_to<Pack>;
  requires size_of<Eq>
  <= max_variables;
};

template <class Eq>
concept HasEigenvectors = requires(const Eq eq, StateOf<Eq> q) {
  eq.eigenvectors(q);
};
template <class Eq>
concept HasWaveSpeeds = requires(const Eq eq, StateOf<Eq> q) {
  eq.wave_speeds(q);
};
template <class Eq>
concept HasSpeedsBetween = requires(const Eq eq, StateOf<Eq> q) {
  eq.speeds_between(q, q);
};
template <class Eq>
concept HasRoeAverage = requires(const Eq eq, StateOf<Eq> q) {
  eq.roe_average(q, q);
};
template <class Eq>
concept HasPositive = requires(const Eq eq, StateOf<Eq> q) {
  eq.positive(q);
};
template <class Eq>
concept HasVelocityBound = requires(const Eq eq, StateOf<Eq> q) {
  eq.velocity_bound(q);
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
    return {min(middle.front(), eq.wave_speeds(left).front()), max(middle.back(), eq.wave_speeds(right).back())};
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
