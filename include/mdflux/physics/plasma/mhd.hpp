#pragma once

#include "mdflux/physics/gas/euler.hpp"
#include "mdflux/physics/plasma/mhd_waves.hpp"

namespace mdflux {

/// What a step does about errors in ∇·𝐁. Outside a step it does nothing.
struct Cleaning {
  double speed = 0.0;  ///< At which they are carried away.
  double rate = 0.0;   ///< At which they fade.
};
inline constexpr Cleaning no_cleaning;

/// Magnetohydrodynamics, with the divergence cleaning of Dedner and others (J. Comput. Phys. 175, 2002):
///
///     ρ_t + ∇·(ρ𝐮) = 0,                     (ρ𝐮)_t + ∇·(ρ𝐮𝐮 − 𝐁𝐁) + ∇(p + 𝐁²/2) = 0,
///     𝐁_t + ∇·(𝐮𝐁 − 𝐁𝐮) + c ∇ψ = 0,         ψ_t + c ∇·𝐁 = −rψ,
///     E_t + ∇·(𝐮(E − ψ²/2 + p + 𝐁²/2) − 𝐁 𝐮·𝐁 + c ψ𝐁) = 0,     E = p/(γ − 1) + ρ𝐮²/2 + 𝐁²/2 + ψ²/2.
///
/// ψ has energy, as with Derigs and others (J. Comput. Phys. 364, 2018), so cleaning never lowers the pressure.
/// The vectors have three components in every dimension.
template <int D>
struct Mhd {
  static constexpr auto name = "mhd";
  static constexpr int dimensions = D;
  static constexpr std::array conserved_names{"rho", "rho_u", "rho_v", "rho_w", "E", "Bx", "By", "Bz", "psi_B"};
  static constexpr std::array primitive_names{"rho", "u", "v", "w", "p", "Bx", "By", "Bz", "psi_B"};
  static constexpr int energy_place = 4, bx = 5, psi = 8;
  static constexpr std::array vectors{1, bx};
  static constexpr std::array positive_names{"density", "pressure"};
  static constexpr std::array diffusivities{
      Coefficient{"viscosity", "the dynamic viscosity; it may use T = p/rho"},
      Coefficient{"resistivity", "the magnetic diffusivity; likewise"},
      Coefficient{"conductivity", "k in the flux of heat -k grad T; likewise"}};
  static constexpr bool energy_bounds_speed = true;
  static constexpr bool converts_series = true;
  double gamma = 5.0 / 3.0;
  const Cleaning* cleaning = &no_cleaning;  ///< A kernel's copies share one, which changes from step to step.

  template <class Real>
  using Q = State<Real, 9>;
  template <class Real>
  using Vector = State<Real, 3>;

  auto parameters() { return std::array{Parameter{"gamma", &gamma, "the ratio of specific heats", 1.0}}; }

  template <class Real>
  static Real dot(const Vector<Real>& a, const Vector<Real>& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }
  template <class Real>
  static Vector<Real> momentum(const Q<Real>& q) {
    return {q[1], q[2], q[3]};
  }
  template <class Real>
  static Vector<Real> field(const Q<Real>& q) {
    return {q[bx], q[bx + 1], q[bx + 2]};
  }
  template <class Real>
  static Vector<Real> velocity(const Q<Real>& q) {
    return (1.0 / q[0]) * momentum(q);
  }

  /// That of 𝐁 and ψ. It has the same bits if x and y are swapped.
  template <class Real>
  static Real field_energy(const Q<Real>& q) {
    return 0.5 * (Euler<3>::symmetric_square(field(q)) + q[psi] * q[psi]);
  }

  template <class Real>
  static Real internal_energy(const Q<Real>& q, const Vector<Real>& u) {
    return q[energy_place] - 0.5 * (dot(momentum(q), u) + dot(field(q), field(q)) + q[psi] * q[psi]);
  }

  template <class Real>
  Q<Real> flux(const Q<Real>& q) const {
    const auto u = velocity(q);
    const auto b = field(q);
    const Real without_psi = q[energy_place] - 0.5 * (q[psi] * q[psi]);
    const Real magnetic = 0.5 * dot(b, b);
    const Real total_pressure = (gamma - 1.0) * (without_psi - 0.5 * dot(momentum(q), u) - magnetic) + magnetic;
    Q<Real> f;
    f[0] = q[1];
    for (int d = 0; d < 3; ++d) f[1 + d] = q[1 + d] * u[0] - b[0] * b[d];
    f[1] += total_pressure;
    f[bx] = cleaning->speed * q[psi];
    for (int d = 1; d < 3; ++d) f[bx + d] = u[0] * b[d] - u[d] * b[0];
    f[psi] = cleaning->speed * b[0];
    f[energy_place] = u[0] * (without_psi + total_pressure) + b[0] * (f[bx] - dot(u, b));
    return f;
  }

  /// The volume, the velocity and the temperature, and then 𝐁 and ψ.
  template <class Real>
  Q<Real> diffused(const Q<Real>& q) const {
    Q<Real> w = q;
    w[0] = 1.0 / q[0];
    for (int d = 1; d <= 3; ++d) w[d] = q[d] * w[0];
    w[energy_place] = (gamma - 1.0) * (no_fma((q[energy_place] - field_energy(q)) * w[0]) -
                                       0.5 * Euler<3>::symmetric_square(momentum(w)));
    return w;
  }

  /// Newton's stress with no bulk viscosity, Ohm's law, the work of both, and Fourier's conduction of heat.
  template <class Real>
  Q<Real> diffusive_flux(const Q<Real>& w, const std::array<Q<Real>, D>& gradient, const State<Real, 3>& mu) const {
    const auto& [viscosity, resistivity, conductivity] = mu;
    const Real spreading = plus_tangential<D>(-2.0 * gradient[0][1], [&](int d) { return gradient[d][1 + d]; });
    Q<Real> g;
    g[0] = g[bx] = g[psi] = 0.0;
    g[1] = viscosity * ((-2.0 / 3.0) * spreading);
    g[energy_place] = w[1] * g[1] + conductivity * gradient[0][energy_place];
    for (int d = 1; d < 3; ++d) {
      g[1 + d] = viscosity * (d < D ? gradient[0][1 + d] + gradient[d % D][1] : gradient[0][1 + d]);
      g[bx + d] = resistivity * (d < D ? gradient[0][bx + d] - gradient[d % D][bx] : gradient[0][bx + d]);
      g[energy_place] += w[1 + d] * g[1 + d] + w[bx + d] * g[bx + d];
    }
    return g;
  }

  [[nodiscard]] Pack max_diffusivity(const Q<Pack>& w, const State<Pack, 3>& mu) const {
    return max(max((4.0 / 3.0) * mu[0], (gamma - 1.0) * mu[2]) * w[0], mu[1]);
  }

  /// The velocity, and the square of the speed of sound.
  [[nodiscard]] std::pair<Vector<Pack>, Pack> acoustics(const Q<Pack>& q) const {
    const auto u = velocity(q);
    return {u, (gamma * (gamma - 1.0)) * internal_energy(q, u) * (1.0 / q[0])};
  }

  [[nodiscard]] Magnetosonic magnetosonic(const Q<Pack>& q, Pack sound2) const {
    const Pack volume = 1.0 / q[0];
    return {sound2, (q[bx] * q[bx]) * volume, (q[bx + 1] * q[bx + 1] + q[bx + 2] * q[bx + 2]) * volume};
  }

  /// Of the plasma's own waves. Those of the cleaning are never faster than the fastest of these in any cell.
  [[nodiscard]] Pack max_speed(const Q<Pack>& q) const {
    const auto [u, sound2] = acoustics(q);
    return abs(u[0]) + sqrt(magnetosonic(q, sound2).fast2());
  }

  /// In the order of MhdWaves. The first and the last are bounds on all waves, the cleaning's among them.
  [[nodiscard]] Q<Pack> wave_speeds(const Q<Pack>& q) const {
    const auto [velocities, sound2] = acoustics(q);
    const Magnetosonic squares = magnetosonic(q, sound2);
    const Pack u = velocities[0];
    const Pack fast = sqrt(squares.fast2());
    const Pack alfven = sqrt(squares.along2);
    const Pack slow = sqrt(sound2 * squares.along2 / squares.fast2());
    return {min(-cleaning->speed, u - fast), u - fast, u - alfven, u - slow, u, u + slow, u + alfven, u + fast,
            max(cleaning->speed, u + fast)};
  }

  /// `warmed` may raise the square of the speed of sound.
  template <class Warming = std::identity>
  [[nodiscard]] MhdWaves eigenvectors(const Q<Pack>& q, Warming warmed = {}) const {
    const auto [u, sound2] = acoustics(q);
    return MhdWaves::of(gamma, q[0], u, field(q), q[psi], magnetosonic(q, warmed(sound2)));
  }

  /// The second has the sign of the pressure, and costs no division.
  template <class Real>
  State<Real, 2> positive(const Q<Real>& q) const {
    const Real of_field = 0.5 * (dot(field(q), field(q)) + q[psi] * q[psi]);
    return {q[0], q[0] * (q[energy_place] - of_field) - 0.5 * dot(momentum(q), momentum(q))};
  }

  [[nodiscard]] Q<double> to_conserved(const Q<double>& w) const {
    Q<double> q = w;
    for (int d = 1; d <= 3; ++d) q[d] = w[0] * w[d];
    q[energy_place] =
        w[energy_place] / (gamma - 1.0) + 0.5 * w[0] * Euler<3>::symmetric_square(momentum(w)) + field_energy(w);
    return q;
  }
  template <class Real>
  Q<Real> to_primitive(const Q<Real>& q) const {
    Q<Real> w = q;
    for (int d = 1; d <= 3; ++d) w[d] = q[d] / q[0];
    w[energy_place] =
        (gamma - 1.0) * (q[energy_place] - field_energy(q) - 0.5 * q[0] * Euler<3>::symmetric_square(momentum(w)));
    return w;
  }
};

template <int D>
struct Shortcuts<Mhd<D>> {
  static constexpr std::array sheared{1, Mhd<D>::bx + D};
  static constexpr std::array<std::size_t, 2> continuous{Mhd<D>::bx, Mhd<D>::psi};

  static State<Pack, D> max_speeds(const Mhd<D>& eq, const StateOf<Mhd<D>>& q) {
    const auto w = eq.diffused(q);
    const Pack alfven2 = Euler<3>::symmetric_square(eq.field(q)) * w[0];
    State<Pack, D> speeds;
    for (int d = 0; d < D; ++d) {
      const Pack along2 = no_fma((q[eq.bx + d] * q[eq.bx + d]) * w[0]);
      const Magnetosonic squares{no_fma(eq.gamma * w[eq.energy_place]), along2, max(alfven2 - along2, 0.0)};
      speeds[d] = abs(w[1 + d]) + sqrt(squares.fast2());
    }
    return speeds;
  }

  static Pack size_of_waves(const Mhd<D>& eq, const StateOf<Mhd<D>>& q) { return q[0] * eq.max_speed(q); }
};

}  // namespace mdflux
