// Sound in a medium whose density ρ and bulk modulus K vary with place:  p_t + K u_x = 0,  u_t + p_x/ρ = 0.
//
//     layered -options_file interface.opts -output layered.h5
#include <mdflux/mdflux.hpp>

struct Layered {
  static constexpr auto name = "layered";
  static constexpr std::array conserved_names{"p", "u"};
  static constexpr std::array wall_signs{1.0, -1.0};

  // These become the options -layered_density and -layered_modulus. A state is (p, u, ρ, K).
  static constexpr std::array coefficients{mdflux::Coefficient{"density", "the medium's density"},
                                           mdflux::Coefficient{"modulus", "its bulk modulus"}};
  template <class Real>
  using State = mdflux::State<Real, 4>;

  // Neither term is a divergence, so both are in the product.
  template <class Real>
  [[nodiscard]] State<Real> flux(const State<Real>& /*q*/) const {
    return {0.0, 0.0, 0.0, 0.0};
  }

  template <class Real>
  [[nodiscard]] State<Real> product(const State<Real>& q, const State<Real>& jump) const {
    return {q[3] * jump[1], jump[0] / q[2], 0.0, 0.0};
  }

  template <class Real>
  [[nodiscard]] Real max_speed(const State<Real>& q) const {
    return sqrt(q[3] / q[2]);
  }
};

int main(int argc, char** argv) { return mdflux::run<Layered>(argc, argv); }
