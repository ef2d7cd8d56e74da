// The depth h of groundwater on a sloping floor, by Boussinesq's equation:  h_t + (u h)_x = (K h h_x)_x.
//
//     aquifer -options_file mound.opts -output aquifer.h5
#include <mdflux/mdflux.hpp>

struct Aquifer {
  static constexpr auto name = "aquifer";
  static constexpr std::array conserved_names{"h"};
  static constexpr std::array positive_names{"depth"};
  static constexpr bool may_vanish = true;
  double u = 0.0;

  // This becomes the option -aquifer_conductivity, which takes a formula.
  static constexpr std::array diffusivities{mdflux::Coefficient{"conductivity", "K, how easily the water seeps"}};

  template <class Real>
  using One = mdflux::State<Real, 1>;

  auto parameters() { return std::array{mdflux::Parameter{"u", &u, "the speed at which water runs downhill"}}; }

  template <class Real>
  [[nodiscard]] One<Real> flux(const One<Real>& h) const {
    return {u * h[0]};
  }

  template <class Real>
  [[nodiscard]] Real max_speed(const One<Real>& /*h*/) const {
    return std::abs(u);
  }

  template <class Real>
  [[nodiscard]] One<Real> positive(const One<Real>& h) const {
    return h;
  }

  // K h h_x is K times the gradient of h²/2. In that form no depth is interpolated to below zero at a dry edge.
  template <class Real>
  [[nodiscard]] One<Real> diffused(const One<Real>& h) const {
    return {0.5 * h[0] * h[0]};
  }

  template <class Real>
  [[nodiscard]] One<Real> diffusive_flux(const One<Real>& /*w*/, const std::array<One<Real>, 1>& gradient,
                                         const One<Real>& conductivity) const {
    return {conductivity[0] * gradient[0][0]};
  }

  template <class Real>
  [[nodiscard]] Real max_diffusivity(const One<Real>& w, const One<Real>& conductivity) const {
    return conductivity[0] * sqrt(2.0 * w[0]);
  }
};

int main(int argc, char** argv) { return mdflux::run<Aquifer>(argc, argv); }
