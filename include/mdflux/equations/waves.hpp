// The optional members that describe an equation's waves: eigenvectors, wave_speeds, speeds_between, roe_average,
// two_point_flux.
#pragma once

#include "mdflux/equations/equation.hpp"

namespace mdflux {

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

/// Without eigenvectors, each variable is treated as a wave of its own.
template <std::size_t N>
struct Componentwise {
  [[nodiscard]] State<Pack, N> to_waves(const State<Pack, N>& q) const { return q; }
  [[nodiscard]] State<Pack, N> from_waves(const State<Pack, N>& waves) const { return waves; }
};

/// The part of a jump that is due to the equation's coefficients. It stands still, and no scheme damps it.
template <class Eq, class Waves>
StateOf<Eq> standing_part(const Waves& waves, StateOf<Eq> jump) {
  for (std::size_t v = 0; v < evolving_of<Eq>; ++v) jump[v] = 0.0;
  return waves.from_waves(jump);
}

namespace adapter {

template <class Eq, class... Axis>
struct Waves : Required<Eq, Axis...> {
  using Q = StateOf<Eq>;
  using Required<Eq, Axis...>::own, Required<Eq, Axis...>::axis;

  static constexpr bool has_eigenvectors = requires(const Eq eq, const Q q, Axis... a) {
    { eq.eigenvectors(q, a...).to_waves(q) } -> std::convertible_to<Q>;
    { eq.eigenvectors(q, a...).from_waves(q) } -> std::convertible_to<Q>;
  };
  /// Without eigenvectors, only the first and the last speed are needed.
  static constexpr bool has_wave_speeds = requires(const Eq eq, const Q q, Axis... a) {
    { eq.wave_speeds(q, a...).front() } -> std::convertible_to<Pack>;
    requires !has_eigenvectors || std::convertible_to<decltype(eq.wave_speeds(q, a...)), Q>;
  };
  static constexpr bool has_speeds_between = requires(const Eq eq, const Q q, Axis... a) {
    { eq.speeds_between(q, q, a...) } -> std::convertible_to<SpeedRange<Pack>>;
  };
  static constexpr bool has_roe_average = requires(const Eq eq, const Q q) {
    { eq.roe_average(q, q) } -> std::convertible_to<Q>;
  };
  static constexpr bool has_two_point_flux = requires(const Eq eq, const Q q, Axis... a) {
    { eq.two_point_flux(q, q, a...) } -> std::same_as<Q>;
  };

  [[nodiscard]] auto eigenvectors(const Q& q) const {
    if constexpr (has_eigenvectors)
      return own.eigenvectors(q, Axis{axis}...);
    else
      return Componentwise<size_of<Eq>>{};
  }

  [[nodiscard]] auto wave_speeds(const Q& q) const { return own.wave_speeds(q, Axis{axis}...); }
  [[nodiscard]] Q roe_average(const Q& left, const Q& right) const { return own.roe_average(left, right); }

  /// The flux between two cells that the central flux is built from.
  [[nodiscard]] Q two_point_flux(const Q& left, const Q& right) const {
    if constexpr (has_two_point_flux)
      return own.two_point_flux(left, right, Axis{axis}...);
    else
      return 0.5 * (this->flux(left) + this->flux(right));
  }

  /// A bound on the magnitude of each wave's speed.
  [[nodiscard]] Q speed_of_each_wave(const Q& q) const {
    Q speeds;
    if constexpr (has_wave_speeds && has_eigenvectors) {
      speeds = wave_speeds(q);
      for (auto& speed : speeds) speed = abs(speed);
    } else {
      speeds.fill(this->max_speed(q));
    }
    return speeds;
  }

  /// The HLL(E) estimates of the slowest and fastest wave of the Riemann problem between two states. Without
  /// `noexcept`, GCC 12 thinks that `sqrt` may throw here, and fuses no multiplication across it.
  [[nodiscard]] SpeedRange<Pack> speeds_between(const Q& left, const Q& right) const noexcept {
    if constexpr (has_speeds_between) {
      return own.speeds_between(left, right, Axis{axis}...);
    } else if constexpr (has_wave_speeds) {
      const auto middle = wave_speeds(0.5 * (left + right));
      const std::size_t last = std::min(middle.size(), evolving_of<Eq>) - 1;
      return {min(middle.front(), wave_speeds(left).front()), max(middle[last], wave_speeds(right)[last])};
    } else {
      const Pack speed = max(this->max_speed(left), this->max_speed(right));
      return {-speed, speed};
    }
  }
};

}  // namespace adapter
}  // namespace mdflux
