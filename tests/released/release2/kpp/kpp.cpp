// A scalar law whose flux is not convex, and differs between the axes:  u_t + (sin u)_x + (cos u)_y = 0.
//
//     kpp -options_file rotating_wave.opts -output kpp.h5
#include <mdflux/mdflux.hpp>

struct Kpp {
  static constexpr auto name = "kpp";
  static constexpr int dimensions = 2;
  static constexpr std::array conserved_names{"u"};

  template <class Real>
  [[nodiscard]] mdflux::State<Real, 1> flux(const mdflux::State<Real, 1>& q, int axis) const {
    return {axis == 0 ? sin(q[0]) : cos(q[0])};
  }

  // The speeds are cos u along x and −sin u along y.
  template <class Real>
  [[nodiscard]] Real max_speed(const mdflux::State<Real, 1>& /*q*/) const {
    return 1.0;
  }
};

int main(int argc, char** argv) { return mdflux::run<Kpp>(argc, argv); }
