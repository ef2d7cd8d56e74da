// mdflux with one more equation. Run it as  isothermal -options_file simple_wave.opts -convergence 40,80,160
#include <mdflux/mdflux.hpp>

using mdflux::State;

/// Isothermal gas:  ρ_t + (ρu)_x = 0,  (ρu)_t + (ρu² + c²ρ)_x = 0.
struct Isothermal {
  static constexpr auto name = "isothermal";
  static constexpr std::array conserved_names{"rho", "rho_u"};
  double c = 1.0;

  template <class Real>
  State<Real, 2> flux(const State<Real, 2>& q) const {
    const auto& [rho, rho_u] = q;
    return {rho_u, rho_u * rho_u / rho + c * c * rho};
  }

  template <class Real>
  Real max_speed(const State<Real, 2>& q) const {
    return abs(q[1] / q[0]) + c;
  }

  // The rest is optional.

  auto parameters() { return std::array{mdflux::Parameter{"c", &c, "the speed of sound", 0.0}}; }

  static constexpr std::array primitive_names{"rho", "u"};
  static State<double, 2> to_conserved(const State<double, 2>& w) { return {w[0], w[0] * w[1]}; }
  static State<double, 2> to_primitive(const State<double, 2>& q) { return {q[0], q[1] / q[0]}; }

  static constexpr std::array wall_signs{1.0, -1.0};

  static constexpr std::array positive_names{"density"};
  template <class Real>
  State<Real, 1> positive(const State<Real, 2>& q) const {
    return {q[0]};
  }

  template <class Real>
  mdflux::Eigenvectors<Real, 2> eigenvectors(const State<Real, 2>& q) const {
    const Real u = q[1] / q[0];
    return {.left = {{{(c + u) / (2 * c), -0.5 / c}, {(c - u) / (2 * c), 0.5 / c}}},
            .right = {{{1.0, u - c}, {1.0, u + c}}}};
  }
};

int main(int argc, char** argv) { return mdflux::run<Isothermal>(argc, argv); }
