#pragma once

#include "mdflux/physics/gas/central_rule.hpp"
#include "mdflux/physics/plasma/mhd.hpp"

namespace mdflux {

/// A gas's rule, in which a change of the field counts as one of the velocity, by its Alfvén speed.
template <int D>
class weno::CentralRule<Mhd<D>> : public GasRule<Mhd<D>, 3> {
  using Eq = Mhd<D>;
  using Gas = GasRule<Eq, 3>;
  using Gas::eq_, Gas::last;

 public:
  using Q = StateOf<Eq>;
  using Gas::Gas;

  [[nodiscard]] Q variables(const Q& q) const {
    Q w = eq_.diffused(q);
    w[0] = q[0];
    w[last] *= q[0];
    return w;
  }

  /// The field's part is that of Hindenlang and Gassner (2019). It moves no energy into heat, and keeps the centred
  /// divergence of 𝐁 as it is.
  [[nodiscard]] Q two_point_flux(const Q& a, const Q& b) const {
    constexpr int bx = Eq::bx;
    const auto crossed = [](Pack a1, Pack b2, Pack b1, Pack a2) { return no_fma(a1 * b2) + no_fma(b1 * a2); };
    Q f = Gas::two_point_flux(a, b);
    const double half_speed = 0.5 * eq_.cleaning->speed;
    f[1] += 0.5 * (a[bx + 1] * b[bx + 1] + a[bx + 2] * b[bx + 2] - a[bx] * b[bx]);
    f[bx] = half_speed * (a[Eq::psi] + b[Eq::psi]);
    f[Eq::psi] = half_speed * (a[bx] + b[bx]);
    f[last] += half_speed * crossed(a[bx], b[Eq::psi], b[bx], a[Eq::psi]);
    for (int d = 1; d < 3; ++d) {
      const auto electric = [d](const Q& w) { return no_fma(w[1] * w[bx + d] - w[1 + d] * w[bx]); };
      f[1 + d] -= 0.5 * crossed(a[bx], b[bx + d], b[bx], a[bx + d]);
      f[bx + d] = 0.5 * (electric(a) + electric(b));
      f[last] += 0.5 * crossed(electric(a), b[bx + d], electric(b), a[bx + d]);
    }
    return f;
  }

  [[nodiscard]] Sensed<Q> sense(const SixCells<Q>& cells) const {
    Sensed<Q> found = Gas::sense(cells);
    for (int v = Eq::bx; v <= Eq::psi; ++v)
      found.damping[last] += 0.5 * (cells[2][v] + cells[3][v]) * found.damping[v];
    found.may_be_shock = found.may_be_shock | has_rough_field(cells);
    return found;
  }

  [[nodiscard]] Mask is_shock(const AroundFaces<Eq>& around, Index i) const {
    return Gas::is_shock(around, i) | has_rough_field(around.six_cells(i));
  }

  /// The last bound is for the cleaning, whose waves spread in every direction as fast as any do along an axis.
  [[nodiscard]] Pack crossing_rate(const Q& q) const {
    const Q w = variables(q);
    const Pack fast2 = (eq_.gamma * w[last] + 2.0 * Eq::field_energy(w)) / w[0];
    const auto [flow, squares] = this->flow_and_squares(w);
    const Pack fast = sqrt(squares * fast2);
    return max(flow + max(flow, fast),
               std::sqrt(squares) * max(abs(w[1]), max(abs(w[D / 2 + 1]), abs(w[D]))) + fast);
  }

  static Pack variation2(const SixCells<Q>& cells, Pack volume) {
    const auto square = [&](int k) {
      const auto jump = Eq::field(cells[k + 1] - cells[k]);
      return Eq::dot(jump, jump);
    };
    return Gas::variation2(cells, volume) +
           volume * (square(2) + ((square(1) + square(3)) + (square(0) + square(4))));
  }

 private:
  /// A field may jump where the pressure and the density do not. Roughness counts from this share of √(2p + 𝐁²).
  static constexpr double most_in_field = 0.2;

  static Mask has_rough_field(const SixCells<Q>& cells) {
    const Pack rough =
        max(max(roughness(jumps_of(cells, Eq::bx + 1)), roughness(jumps_of(cells, Eq::bx + 2))), 0.0);
    const Pack pressures =
        (cells[2][last] + cells[3][last]) + (Eq::field_energy(cells[2]) + Eq::field_energy(cells[3]));
    return rough * rough > (most_in_field * most_in_field) * pressures;
  }
};

}  // namespace mdflux
