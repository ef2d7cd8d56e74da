#include "physics/gas/gas.hpp"

#include "physics/tracers/tracers.hpp"
#include "settings/settings.hpp"
#include "support/error.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

/// The pressure, the velocity and the temperature. So a wall's temperature changes its ghosts' density.
class GasAtWall final : public WallVariables {
 public:
  explicit GasAtWall(const Gas& gas) : gas_(gas), last_(gas.dimensions + 1) {}

  void from_states(Rows values, Index count) const override {
    for (Index i = 0; i < count; i += simd_width) {
      const Pack density = Pack::load(values[0] + i);
      const Pack volume = 1.0 / density;
      for (int v = 1; v < last_; ++v) (volume * Pack::load(values[v] + i)).store(values[v] + i);
      const Pack pressure = (gas_.gamma - 1.0) * (Pack::load(values[last_] + i) - density * kinetic(values, i));
      pressure.store(values[0] + i);
      (pressure * volume / gas_.gas_constant).store(values[last_] + i);
    }
  }

  void to_states(Rows values, Index count) const override {
    for (Index i = 0; i < count; i += simd_width) {
      const Pack pressure = Pack::load(values[0] + i);
      const Pack density = pressure / (gas_.gas_constant * Pack::load(values[last_] + i));
      (pressure / (gas_.gamma - 1.0) + density * kinetic(values, i)).store(values[last_] + i);
      for (int v = 1; v < last_; ++v) (density * Pack::load(values[v] + i)).store(values[v] + i);
      density.store(values[0] + i);
    }
  }

  [[nodiscard]] std::optional<int> energy() const override { return last_; }

 private:
  /// Of a unit mass, from the velocity.
  [[nodiscard]] Pack kinetic(Rows values, Index i) const {
    Pack sum = 0.0;
    for (int v = 1; v < last_; ++v) sum += no_fma(Pack::load(values[v] + i) * Pack::load(values[v] + i));
    return 0.5 * sum;
  }

  Gas gas_;
  int last_;
};

class GasPhysics final : public Fluid {
 public:
  explicit GasPhysics(const Gas& gas) : gas_(gas) {}
  [[nodiscard]] std::shared_ptr<const Balance> balance() const override { return gas_balance(gas_); }
  [[nodiscard]] std::shared_ptr<const WallVariables> wall_variables() const override {
    return std::make_shared<GasAtWall>(gas_);
  }
  void check_settings(const Settings& settings) const override {
    if (gas_.prandtl != Euler<1>{}.prandtl && !settings.problem().diffusivities)
      world::warn("-euler_prandtl has no effect without -euler_viscosity, so this gas conducts no heat");
  }
  [[nodiscard]] std::map<std::string, std::string> formulas() const override {
    return {{"gamma", exact_text(gas_.gamma)}, {"T", concat("p/(rho*", exact_text(gas_.gas_constant), ")")}};
  }

 private:
  Gas gas_;
};

}  // namespace

std::shared_ptr<const Physics> make_physics(const Gas& gas) { return std::make_shared<GasPhysics>(gas); }

}  // namespace mdflux
