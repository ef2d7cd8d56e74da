#pragma once

#include "mdflux/physics/fluid.hpp"
#include "mdflux/stage/shortcuts.hpp"

namespace mdflux {

/// An ideal gas:  ρ_t + ∇·(ρ𝐮) = 0,  (ρ𝐮)_t + ∇·(ρ𝐮𝐮) + ∇p = 0,  E_t + ∇·(𝐮(E + p)) = 0,  E = p/(γ − 1) + ρ|𝐮|²/2.
/// With a viscosity these become the Navier–Stokes equations.
template <int D>
struct Euler {
  static constexpr auto name = "euler";
  static constexpr int dimensions = D;
  static constexpr auto conserved_names = names_in<D, 3>(std::array{"rho", "rho_u", "rho_v", "rho_w", "E"});
  static constexpr auto primitive_names = names_in<D, 3>(std::array{"rho", "u", "v", "w", "p"});
  static constexpr std::array vectors{1};
  static constexpr std::array positive_names{"density", "pressure"};
  static constexpr std::array diffusivities{Coefficient{"viscosity", "the dynamic viscosity; it may use T"}};
  static constexpr bool energy_bounds_speed = true;
  static constexpr bool converts_series = true;
  double gamma = 1.4;
  double gas_constant = 1.0;
  double prandtl = 0.72;

  static constexpr int last = D + 1;  ///< The place of the energy, and of the fastest wave.
  template <class Real>
  using Q = State<Real, D + 2>;
  template <class Real>
  using Vector = State<Real, D>;

  auto parameters() {
    return std::array{
        Parameter{"gamma", &gamma, "the ratio of specific heats", 1.0},
        Parameter{"gas_constant", &gas_constant, "R in the temperature T = p/(rho R), which formulas know", 0.0},
        Parameter{"prandtl", &prandtl, "the Prandtl number, which sets the heat conduction of a viscous gas", 0.0}};
  }

  template <class Real>
  static Vector<Real> velocity(const Q<Real>& q) {
    Vector<Real> u;
    for (int d = 0; d < D; ++d) u[d] = D == 1 ? q[1] / q[0] : q[1 + d] * (1.0 / q[0]);
    return u;
  }

  template <class Real>
  static Real internal_energy(const Q<Real>& q, const Vector<Real>& u) {
    return q[last] - 0.5 * plus_tangential<D>(q[1] * u[0], [&](int d) { return q[1 + d] * u[d]; });
  }

  template <class Real>
  Real pressure(const Q<Real>& q, const Vector<Real>& u) const {
    return (gamma - 1.0) * internal_energy(q, u);
  }

  template <class Real>
  Q<Real> flux(const Q<Real>& q) const {
    const auto u = velocity(q);
    const Real p = pressure(q, u);
    Q<Real> f;
    f[0] = q[1];
    f[1] = q[1] * u[0] + p;
    for (int d = 1; d < D; ++d) f[1 + d] = q[1 + d] * u[0];
    f[last] = u[0] * (q[last] + p);
    return f;
  }

  /// The volume, the velocity and the internal energy of a unit mass.
  template <class Real>
  Q<Real> diffused(const Q<Real>& q) const {
    Q<Real> w;
    w[0] = 1.0 / q[0];
    for (int v = 1; v <= last; ++v) w[v] = q[v] * w[0];
    w[last] = no_fma(w[last]) - 0.5 * symmetric_square(momentum(w));
    return w;
  }

  /// Newton's stress with no bulk viscosity, its work, and Fourier's conduction of heat.
  template <class Real>
  Q<Real> diffusive_flux(const Q<Real>& w, const std::array<Q<Real>, D>& gradient, const State<Real, 1>& mu) const {
    const Real spreading = plus_tangential<D>(-2.0 * gradient[0][1], [&](int d) { return gradient[d][1 + d]; });
    Q<Real> g;
    g[0] = 0.0;
    g[1] = (-2.0 / 3.0) * spreading;
    for (int d = 1; d < D; ++d) g[1 + d] = gradient[0][1 + d] + gradient[d][1];
    g[last] = plus_tangential<D>(w[1] * g[1] + (gamma / prandtl) * gradient[0][last],
                                 [&](int d) { return w[1 + d] * g[1 + d]; });
    for (int v = 1; v <= last; ++v) g[v] = mu[0] * g[v];
    return g;
  }

  template <class Real>
  Real max_diffusivity(const Q<Real>& w, const State<Real, 1>& mu) const {
    return std::max(4.0 / 3.0, gamma / prandtl) * mu[0] * w[0];
  }

  /// The velocity, and the square of the speed of sound.
  template <class Real>
  std::pair<Vector<Real>, Real> acoustics(const Q<Real>& q) const {
    const Real volume = 1.0 / q[0];
    Vector<Real> u;
    for (int d = 0; d < D; ++d) u[d] = q[1 + d] * volume;
    return {u, gamma * pressure(q, u) * volume};
  }

  template <class Real>
  Q<Real> wave_speeds(const Q<Real>& q) const {
    const auto [u, c2] = acoustics(q);
    Q<Real> speeds;
    speeds.fill(u[0]);
    speeds[0] -= sqrt(c2);
    speeds[last] += sqrt(c2);
    return speeds;
  }

  template <class Real>
  Real max_speed(const Q<Real>& q) const {
    const auto [u, c2] = acoustics(q);
    return abs(u[0]) + sqrt(c2);
  }

  /// The waves are sound, entropy, a shear for each direction along the face, and sound. In 1D the right
  /// eigenvectors are (1, u ∓ c, H ∓ uc) and (1, u, u²/2). The two sound waves are formed as a sum and a
  /// difference, which is cheaper than a matrix and rounds alike for a flow and its mirror image.
  template <class Real>
  struct Waves {
    Vector<Real> u;
    Real kinetic, c, heat, per_c, per_heat;  // |𝐮|²/2, c²/(γ − 1); the last two are half the inverses.

    [[nodiscard]] Q<Real> to_waves(const Q<Real>& q) const {
      const Real sound = -(per_heat * plus_tangential<D>(u[0] * q[1] - (q[last] + kinetic * q[0]),
                                                         [&](int d) { return u[d] * q[1 + d]; }));
      const Real drift = q[1] - u[0] * q[0];
      Q<Real> w;
      w[0] = sound - per_c * drift;
      w[1] = q[0] - 2.0 * sound;
      for (int d = 1; d < D; ++d) w[1 + d] = q[1 + d] - u[d] * q[0];
      w[last] = sound + per_c * drift;
      return w;
    }
    [[nodiscard]] Q<Real> from_waves(const Q<Real>& w) const {
      const Real sound = w[0] + w[last];
      const Real drift = c * (w[last] - w[0]);
      Q<Real> q;
      q[0] = sound + w[1];
      q[1] = u[0] * q[0] + drift;
      for (int d = 1; d < D; ++d) q[1 + d] = u[d] * q[0] + w[1 + d];
      q[last] =
          plus_tangential<D>(kinetic * q[0] + heat * sound + u[0] * drift, [&](int d) { return u[d] * w[1 + d]; });
      return q;
    }
  };

  /// `warmed` may raise the square of the speed of sound.
  template <class Real, class Warming = std::identity>
  Waves<Real> eigenvectors(const Q<Real>& q, Warming warmed = {}) const {
    const auto [u, own_c2] = acoustics(q);
    const Real c2 = warmed(own_c2);
    const Real c = sqrt(c2);
    const Real per_c2 = 0.5 / c2;
    return {u, 0.5 * square(u), c, (1.0 / (gamma - 1.0)) * c2, c * per_c2, (gamma - 1.0) * per_c2};
  }

  /// A state of unit density with Roe's velocity and enthalpy.
  template <class Real>
  Q<Real> roe_average(const Q<Real>& left, const Q<Real>& right) const {
    const auto weighted = [this](Q<Real> q) {
      q[last] += pressure(q, velocity(q));
      return (1.0 / sqrt(q[0])) * q;
    };
    const Q<Real> sum = weighted(left) + weighted(right);
    Q<Real> mean = (1.0 / sum[0]) * sum;
    mean[last] = (mean[last] + 0.5 * (gamma - 1.0) * square(momentum(mean))) * (1.0 / gamma);
    return mean;
  }

  /// The second has the sign of the pressure, and costs no division.
  template <class Real>
  State<Real, 2> positive(const Q<Real>& q) const {
    return {q[0], q[0] * q[last] - 0.5 * square(momentum(q))};
  }

  [[nodiscard]] Q<double> to_conserved(const Q<double>& w) const {
    Q<double> q = w[0] * w;
    q[0] = w[0];
    q[last] = w[last] / (gamma - 1.0) + 0.5 * w[0] * symmetric_square(momentum(w));
    return q;
  }
  template <class Real>
  Q<Real> to_primitive(const Q<Real>& q) const {
    Q<Real> w = q;
    for (int d = 0; d < D; ++d) w[1 + d] = q[1 + d] / q[0];
    w[last] = (gamma - 1.0) * (q[last] - 0.5 * q[0] * symmetric_square(momentum(w)));
    return w;
  }

  [[nodiscard]] RiemannSolution riemann_solution(const Q<double>& left, const Q<double>& right) const;

  template <class Real>
  static Vector<Real> momentum(const Q<Real>& q) {
    Vector<Real> m;
    for (int d = 0; d < D; ++d) m[d] = q[1 + d];
    return m;
  }
  template <class Real>
  static Real square(const Vector<Real>& v) {
    return plus_tangential<D>(v[0] * v[0], [&](int d) { return v[d] * v[d]; });
  }
  /// The same bits if x and y are swapped, so that symmetric data start symmetric.
  template <class Real>
  static Real symmetric_square(const Vector<Real>& v) {
    Real sum = 0.0;
    for (const Real& component : v) sum += no_fma(component * component);
    return sum;
  }
};

template <int D>
struct Shortcuts<Euler<D>> {
  static constexpr bool takes_bounds = true;
  static constexpr std::array sheared{1, 1 + D};

  static State<Pack, D> max_speeds(const Euler<D>& eq, const StateOf<Euler<D>>& q) {
    const Pack volume = 1.0 / q[0];
    State<Pack, D> u;
    for (int d = 0; d < D; ++d) u[d] = q[1 + d] * volume;
    const Pack energy = no_fma(q[D + 1] * volume) - 0.5 * eq.symmetric_square(u);
    const Pack c = sqrt((eq.gamma * (eq.gamma - 1.0)) * energy);
    for (Pack& speed : u) speed = abs(speed) + c;
    return u;
  }
};

}  // namespace mdflux
