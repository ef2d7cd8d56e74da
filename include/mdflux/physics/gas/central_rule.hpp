// The central flux of an ideal gas, and its sensor. docs/numerics.md, "The central flux", explains both, and names
// the flows on which the numbers here were tuned.
#pragma once

#include "mdflux/physics/gas/euler.hpp"
#include "mdflux/weno/central.hpp"

namespace mdflux::weno {

/// It works on primitive variables, which start with ρ, the V components of 𝐮, and p. It damps any others too, and
/// leaves their flux and their energy to the CentralRule that derives from it.
template <class Eq, int V>
class GasRule {
 public:
  static constexpr int D = dimensions_of<Eq>;
  using Q = StateOf<Eq>;

  GasRule(const Eq& eq, int axis, const StageTask& task)
      : eq_(eq),
        per_gamma_(1.0 / eq.gamma),
        per_gamma_less_one_(1.0 / (eq.gamma - 1.0)),
        may_be_layered_(task.source != nullptr),
        per_length_(task.cells_per_length) {
    std::swap(per_length_[0], per_length_[axis]);
  }

  /// The split form of Shima, Kuya, Tamaki and Kawai (J. Comput. Phys. 427, 2021). It changes the kinetic energy
  /// only by the work of the pressure, and a uniform velocity and pressure stay so whatever the density does.
  [[nodiscard]] Q two_point_flux(const Q& a, const Q& b) const {
    const Q sum = a + b;
    const Pack half_mass_flux = (0.125 * sum[0]) * sum[1];
    const Pack pressure = 0.5 * sum[last];
    Q f;
    f[0] = 2.0 * half_mass_flux;
    f[1] = half_mass_flux * sum[1] + pressure;
    for (int d = 1; d < V; ++d) f[1 + d] = half_mass_flux * sum[1 + d];
    const Pack work = no_fma(a[last] * b[1]) + no_fma(b[last] * a[1]);
    f[last] = half_mass_flux * dot(a, b) + 0.5 * (per_gamma_less_one_ * pressure * sum[1] + work);
    return f;
  }

  [[nodiscard]] Sensed<Q> sense(const SixCells<Q>& cells) const {
    const Face face = face_of(cells);
    Q change = upwinding(cells);
    change = damping_speed(face, change) * change;

    // A contact is a rough density that the pressure does not explain.
    Jumps entropy;
    for (std::size_t k = 0; k < entropy.size(); ++k)
      entropy[k] = face.volume * face.density[k] - face.compressibility * face.pressure[k];
    const Mask is_contact = roughness(entropy) > faint_share + min(entropy_in_vortex * face.mach2, most_in_entropy);
    Mask may_be_shock = has_rough_pressure(cells, face, sound_in_shock) | (face.mach2 > cold_mach2);
    if (any(is_contact)) {
      const Pack mass_flux = no_fma(face.mean[0] * face.mean[1] * weno_less_central(entropy, face.mean[1]));
      change[0] = select(is_contact, no_fma(change[0]) + mass_flux, change[0]);
      may_be_shock = may_be_shock | (is_contact & is_beside_much_denser_gas(cells));
    }
    return {as_conserved(change, face.mean), is_contact, may_be_shock};
  }

  [[nodiscard]] Mask is_shock(const AroundFaces<Eq>& around, Index i) const {
    const SixCells<Q> cells = around.six_cells(i);
    const Face face = face_of(cells);
    const Mask is_certain = has_rough_pressure(cells, face, sound_in_vortex) | (face.mach2 > cold_mach2) |
                            is_beside_much_denser_gas(cells);
    return all(is_certain) ? is_certain : is_certain | is_compressed(cells, around, i);
  }

  /// δu², which is the sum of the squares of the velocity's jumps.
  static Pack variation2(const SixCells<Q>& cells, Pack /*volume*/) {
    const auto square = [&](int k) { return dot(cells[k + 1] - cells[k], cells[k + 1] - cells[k]); };
    return square(2) + ((square(1) + square(3)) + (square(0) + square(4)));
  }

 protected:
  static constexpr int last = V + 1;

  /// Σ |u|/Δx and Σ 1/Δx², over the axes.
  [[nodiscard]] std::pair<Pack, double> flow_and_squares(const Q& w) const {
    Pack flow = 0.0;
    double squares = 0.0;
    for (int d = 0; d < D; ++d) {
      flow += no_fma(per_length_[d] * abs(w[1 + d]));
      squares += no_fma(per_length_[d] * per_length_[d]);
    }
    return {flow, squares};
  }

  Eq eq_;

 private:
  /// Half of `damping_share`, since the split form needs no damping to stay stable. It is a compromise among
  /// viscous vortices on 64³ to 128³ cells. More lowers the peak of dissipation at Mach 1.25. With none, the error
  /// in the energy on 64³ cells at Mach 0.1 is half as large again.
  static constexpr double share_in_vortices = 0.125;

  // With M = δu/c, a coarse vortex makes the entropy rough by a few times M², and the pressure by a few times M.
  // The sensor allows so many times those, but no more than a limit. In a compression it allows less.
  static constexpr double entropy_in_vortex = 2.0;
  static constexpr double most_in_entropy = 0.03;
  static constexpr double sound_in_vortex = 8.0;
  static constexpr double sound_in_shock = 0.25;
  static constexpr double most_in_pressure = 2.0;
  static constexpr double cold_mach2 = 9.0;  ///< Beyond this M², truncation errors would swamp the pressure.

  /// What both the damping and the sensor need.
  struct Face {
    Q mean;
    Jumps density, pressure;
    Pack volume, compressibility;  ///< 1/ρ and 1/(ρc²).
    Pack variation2, mach2;        ///< δu² and M².
  };

  [[nodiscard]] Face face_of(const SixCells<Q>& cells) const {
    const Q mean = 0.5 * (cells[2] + cells[3]);
    const Pack per_product = 1.0 / (mean[0] * mean[last]);
    const Pack compressibility = (per_gamma_ * per_product) * mean[0];
    const Pack variation2 = CentralRule<Eq>::variation2(cells, per_product * mean[last]);
    return {mean,
            jumps_of(cells, 0),
            jumps_of(cells, last),
            per_product * mean[last],
            compressibility,
            variation2,
            variation2 * (mean[0] * compressibility)};
  }

  /// Of the velocities in two states. Its bits do not depend on the order of the two axes along the face.
  static Pack dot(const Q& a, const Q& b) {
    return plus_tangential<V>(no_fma(a[1] * b[1]), [&](int d) { return no_fma(a[1 + d] * b[1 + d]); });
  }

  /// It has three parts, and each vanishes with the cells' size in a smooth flow.
  [[nodiscard]] Pack damping_speed(const Face& face, const Q& upwinding) const {
    const Pack in_vortices = (share_in_vortices * share_in_vortices) * face.variation2;
    // Faint noise would otherwise stay in a stream for ever. For the shortest wave, this is 0.3 of the flow's
    // speed.
    // Rounding errors in a uniform velocity do not count as noise.
    const Pack speed2 = dot(face.mean, face.mean);
    const Pack in_streams =
        6.3 * speed2 * (dot(upwinding, upwinding) / (face.variation2 + (1e-16 * speed2 + 1e-300)));
    if (!may_be_layered_) return sqrt(in_vortices + in_streams);
    // Under gravity, short waves would otherwise grow at the rate of buoyancy. This is twice that rate, times Δx.
    const Pack fall = abs(face.pressure[2]);
    const Pack in_layers =
        (4.0 * face.volume * fall) * (face.volume * abs(face.density[2]) + face.compressibility * fall);
    return sqrt(in_vortices + in_layers + in_streams);
  }

  /// For a small change in the primitive variables of a state.
  [[nodiscard]] Q as_conserved(const Q& change, const Q& w) const {
    Q q = change;
    for (int d = 0; d < V; ++d) q[1 + d] = w[0] * change[1 + d] + w[1 + d] * change[0];
    q[last] = per_gamma_less_one_ * change[last] + w[0] * dot(w, change) + 0.5 * dot(w, w) * change[0];
    return q;
  }

  static Mask has_rough_pressure(const SixCells<Q>& cells, const Face& face, double allowance) {
    const Pack pressure = min(cells[2][last], cells[3][last]);
    const Pack excess = max(roughness(face.pressure) - faint_share * pressure, 0.0);
    const Pack allowed2 = min((allowance * allowance) * face.mach2, most_in_pressure * most_in_pressure);
    return excess * excess > allowed2 * (pressure * pressure);
  }

  /// The split form's errors go with the largest density in the stencil, and would swamp a much lighter gas.
  static Mask is_beside_much_denser_gas(const SixCells<Q>& cells) {
    return max(cells[0][0], cells[5][0]) > 4.0 * min(cells[2][0], cells[3][0]);
  }

  /// After Ducros and others (J. Comput. Phys. 152, 1999), but it weighs the divergence against the whole velocity
  /// gradient. The two are equal in a shock, and the flow around a vortex, which has no vorticity, is no shock.
  [[nodiscard]] Mask is_compressed(const SixCells<Q>& cells, const AroundFaces<Eq>& around, Index i) const {
    if constexpr (D == 1) return !Mask{};
    const auto excess = [&](int k) {
      std::array<Q, D> gradient{per_length_[0] * (cells[k + 1] - cells[k - 1])};
      for (int d = 1; d < D; ++d)
        gradient[d] = per_length_[d] * (around.beside(k, i, d, 1) - around.beside(k, i, d, -1));
      const auto sum = [](auto term) { return plus_tangential<D>(term(0), term); };
      const Pack divergence = sum([&](int d) { return no_fma(gradient[d][1 + d]); });
      const Pack squares = sum([&](int d) { return dot(gradient[d], gradient[d]); });
      return divergence * divergence - 0.4 * squares;
    };
    return (excess(1) + excess(4)) + (excess(2) + excess(3)) >= 0.0;
  }

  double per_gamma_;
  double per_gamma_less_one_;
  bool may_be_layered_;
  PerAxis per_length_;  // In the order of the velocities.
};

template <int D>
class CentralRule<Euler<D>> : public GasRule<Euler<D>, D> {
  using Gas = GasRule<Euler<D>, D>;
  using Gas::eq_, Gas::last;

 public:
  using Q = StateOf<Euler<D>>;
  using Gas::Gas;

  [[nodiscard]] Q variables(const Q& q) const {
    const auto u = eq_.velocity(q);
    Q w = q;
    for (int d = 0; d < D; ++d) w[1 + d] = u[d];
    w[last] = (eq_.gamma - 1.0) * (q[last] - 0.5 * q[0] * eq_.symmetric_square(u));
    return w;
  }

  /// Sound is the same in every direction, so its part adds over the axes as a root of squares. A contact is damped
  /// at the flow's speed, so a fast flow counts twice.
  [[nodiscard]] Pack crossing_rate(const Q& q) const {
    const Q w = variables(q);
    const auto [flow, squares] = this->flow_and_squares(w);
    return flow + max(flow, sqrt((eq_.gamma * squares) * w[last] * (1.0 / q[0])));
  }
};

}  // namespace mdflux::weno
