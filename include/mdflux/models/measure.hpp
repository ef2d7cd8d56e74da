// Finds the Scales of states.
#pragma once

#include "mdflux/equations/along.hpp"
#include "mdflux/stage/kernel.hpp"
#include "mdflux/stage/shortcuts.hpp"

namespace mdflux {

template <class Eq>
class PackMeter {
 public:
  using Q = StateOf<Eq>;

  explicit PackMeter(const Eq& eq) : eq_(eq) {}

  /// Takes in the `wanted` states of a pack. A NaN counts for nothing.
  void add(const Q& state, Mask wanted) {
    const auto raise = [wanted](Pack& most, Pack value) { most = select(wanted, max(value, most), most); };
    if constexpr (Along<Eq>::has_potentials) {
      const auto potentials = along(eq_, 0).potentials(state);
      raise(below_, -potentials[0]);
      raise(above_, potentials[1]);
    } else if constexpr (n == 1) {
      raise(below_, -state[0]);
      raise(above_, state[0]);
    }
    const Q sizes = sizes_of_variables(state);
    for (int axis = 0; axis < D; ++axis) {
      const auto eq = along(eq_, axis);
      Q q = turned<Eq>(state, axis);
      raise(speeds_[axis], eq.max_speed(q));
      if constexpr (Along<Eq>::has_velocity_bound) raise(velocity_, eq.velocity_bound(q));
      const auto waves = eq.eigenvectors(q);
      const Q of_flux = waves.to_waves(eq.flux(q));
      std::fill(q.begin() + evolving_of<Eq>, q.end(), 0.0);  // A medium says nothing of the waves in it.
      const Q of_state = waves.to_waves(q);
      for (std::size_t k = 0; k < evolving_of<Eq>; ++k) {
        raise(waves_[k], abs(of_state[k]));
        raise(waves_[k], least_size(waves, k, turned<Eq>(sizes, axis)));
        if constexpr (requires { Shortcuts<Eq>::size_of_waves(eq_, q); })
          raise(waves_[k], Shortcuts<Eq>::size_of_waves(eq_, q));
        raise(fluxes_[k], abs(of_flux[k]));
      }
    }
  }

  void raise(Scales& scales) const {
    const auto raise = [](double& most, Pack values) { most = std::max(most, largest_lane(values)); };
    for (int axis = 0; axis < D; ++axis) raise(scales.speeds[axis], speeds_[axis]);
    raise(scales.velocity, velocity_);
    for (std::size_t k = 0; k < evolving_of<Eq>; ++k) {
      raise(scales.waves[k], waves_[k]);
      raise(scales.fluxes[k], fluxes_[k]);
    }
    raise(scales.highest, above_);
    scales.lowest = std::min(scales.lowest, -largest_lane(below_));
  }

 private:
  static constexpr int D = dimensions_of<Eq>;
  static constexpr std::size_t n = size_of<Eq>;

  /// Each variable's own size, or what its fluxes could bring.
  [[nodiscard]] Q sizes_of_variables(const Q& state) const {
    Q sizes{};
    for (int axis = 0; D > 1 && axis < D; ++axis) {
      const auto eq = along(eq_, axis);
      const Q q = turned<Eq>(state, axis);
      const Q carried = (1.0 / eq.max_speed(q)) * turned<Eq>(eq.flux(q), axis);
      for (std::size_t v = 0; v < n; ++v) sizes[v] = max(abs(carried[v]), max(abs(state[v]), sizes[v]));
    }
    return sizes;
  }

  /// A state has no share in a shear wave. So a wave's size is at least a tenth of the strength at which it would
  /// change some variable by that variable's size.
  template <class Waves>
  [[nodiscard]] static Pack least_size(const Waves& waves, std::size_t wave, const Q& sizes) {
    if constexpr (D == 1 || !Along<Eq>::has_eigenvectors) return 0.0;
    Q unit{};
    unit[wave] = 1.0;
    const Q change = waves.from_waves(unit);
    Pack strength = Scales::infinity;
    for (std::size_t v = 0; v < n; ++v) strength = min(sizes[v] / abs(change[v]), strength);
    return select(strength < Scales::infinity, 0.1 * strength, 0.0);
  }

  Eq eq_;
  State<Pack, D> speeds_{};
  Pack velocity_ = 0.0;
  Q waves_{};
  Q fluxes_{};
  Pack below_ = -Scales::infinity;
  Pack above_ = -Scales::infinity;
};

}  // namespace mdflux
