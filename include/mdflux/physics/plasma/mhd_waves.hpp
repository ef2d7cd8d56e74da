#pragma once

#include "mdflux/math/state.hpp"

namespace mdflux {

/// The squares of the speed of sound, and of the Alfvén speeds of the field along x and across it.
struct Magnetosonic {
  Pack sound2, along2, across2;

  /// The square of the fast wave's speed, less the slow one's. In this form rounding cannot make it imaginary.
  [[nodiscard]] Pack gap() const {
    const Pack excess = (along2 + across2) - sound2;
    return sqrt(excess * excess + (4.0 * sound2) * across2);
  }
  [[nodiscard]] Pack fast2() const { return 0.5 * ((along2 + across2) + sound2 + gap()); }
};

/// The eigenvectors of a plasma along x. From left to right its waves are fast, Alfvén, slow, entropy, slow, Alfvén
/// and fast. Bx ∓ ψ come first and last, and are kept apart from those seven, as by Mignone, Tzeferacos and Bodo
/// (J. Comput. Phys. 229, 2010).
///
/// The scaling is Roe and Balsara's (SIAM J. Appl. Math. 56, 1996). With all changes in the unit of a momentum, it
/// makes the waves by three plane rotations. So left and right stay inverses even where waves coincide, and an
/// angle is arbitrary: with no field, with a field along x, and at the triple point.
struct MhdWaves {
  using Q = State<Pack, 9>;
  using Pair = State<Pack, 2>;

  State<Pack, 3> u, b;
  Pack psi, kinetic;    ///< The second is 𝐮²/2.
  Pack c, per_c;        ///< The speed of sound.
  Pack to_sound;        ///< (γ − 1)/c.
  Pack to_heat;         ///< Its inverse.
  Pair for_field;       ///< The direction of the field across x, times √ρ.
  Pair for_flow;        ///< That direction, times the sign of Bx.
  Pack root, per_root;  ///< √ρ.
  Pair of_pressures;    ///< The fast wave's shares of the gas's pressure and of the field's: α_f and α_s.
  Pair of_flows;        ///< Its shares of the flow along x, and against the field across x.

  static MhdWaves of(double gamma, Pack density, const State<Pack, 3>& u, const State<Pack, 3>& b, Pack psi,
                     const Magnetosonic& squares) {
    const Pack c = sqrt(squares.sound2);
    const Pack per_c = 1.0 / c;
    const Pack root = sqrt(density);
    const Mask has_direction = squares.across2 > 1e-40 * squares.sound2;
    const Pack per_across = 1.0 / sqrt(b[1] * b[1] + b[2] * b[2]);
    const Pair direction{select(has_direction, b[1] * per_across, 1.0),
                         select(has_direction, b[2] * per_across, 0.0)};
    const Pack per_gap = 0.5 / max(squares.gap(), 1e-20 * squares.sound2);
    const auto rotation = [&](Pack lean) {
      const Pack half_cosine = max(min(lean * per_gap, 0.5), -0.5);  // Of twice the angle.
      return Pair{sqrt(0.5 + half_cosine), sqrt(0.5 - half_cosine)};
    };
    const Pack lean = squares.sound2 - squares.along2;
    return {.u = u,
            .b = b,
            .psi = psi,
            .kinetic = 0.5 * (u[0] * u[0] + u[1] * u[1] + u[2] * u[2]),
            .c = c,
            .per_c = per_c,
            .to_sound = (gamma - 1.0) * per_c,
            .to_heat = (1.0 / (gamma - 1.0)) * c,
            .for_field = root * direction,
            .for_flow = select(b[0] < 0.0, Pack(-1.0) * direction, direction),
            .root = root,
            .per_root = root * (1.0 / density),
            .of_pressures = rotation(lean - squares.across2),
            .of_flows = rotation(lean + squares.across2)};
  }

  [[nodiscard]] Q to_waves(const Q& q) const {
    const Pack sound = to_sound * ((q[4] + kinetic * q[0] - u[0] * q[1] - u[1] * q[2] - u[2] * q[3]) -
                                   (b[0] * q[5] + b[1] * q[6] + b[2] * q[7] + psi * q[8]));
    const auto [stretch, twist] = turned(for_field, q[6], q[7]);
    const auto [slide, swirl] = turned(for_flow, q[2] - u[1] * q[0], q[3] - u[2] * q[0]);
    const auto [fast, slow] = reflected(of_pressures, sound, stretch);
    const auto [fast_drift, slow_drift] = turned_back(of_flows, q[1] - u[0] * q[0], slide);
    return {root * (q[8] - q[5]), fast - fast_drift, swirl + twist,     slow - slow_drift,   c * q[0] - sound,
            slow + slow_drift,    swirl - twist,     fast + fast_drift, root * (q[8] + q[5])};
  }

  [[nodiscard]] Q from_waves(const Q& waves) const {
    const Q w = 0.5 * waves;
    const auto [sound, stretch] = reflected(of_pressures, w[7] + w[1], w[5] + w[3]);
    const auto [drift, slide] = turned(of_flows, w[7] - w[1], w[5] - w[3]);
    const auto [along_y, along_z] = turned_back(for_flow, slide, w[2] + w[6]);
    const auto [by, bz] = (per_root * per_root) * turned_back(for_field, stretch, w[2] - w[6]);
    const Pack density = per_c * (waves[4] + sound);
    const Pack bx = per_root * (w[8] - w[0]);
    const Pack of_psi = per_root * (w[8] + w[0]);
    const Pack energy = (to_heat * sound + kinetic * density + u[0] * drift + u[1] * along_y + u[2] * along_z) +
                        (b[0] * bx + b[1] * by + b[2] * bz + psi * of_psi);
    return {density, drift + u[0] * density, along_y + u[1] * density, along_z + u[2] * density, energy, bx, by, bz,
            of_psi};
  }

 private:
  /// The components of (x, y) along a direction, and at right angles to it.
  static Pair turned(const Pair& by, Pack x, Pack y) { return {by[0] * x + by[1] * y, by[0] * y - by[1] * x}; }
  static Pair turned_back(const Pair& by, Pack x, Pack y) { return {by[0] * x - by[1] * y, by[0] * y + by[1] * x}; }

  /// It is its own inverse.
  static Pair reflected(const Pair& by, Pack x, Pack y) { return {by[0] * x + by[1] * y, by[1] * x - by[0] * y}; }
};

}  // namespace mdflux
