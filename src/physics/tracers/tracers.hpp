// A tracer is a concentration c that rides on a fluid's mass:  (ρc)_t + ∇·(ρ𝐮c) = ∇·(ρκ∇c).  For water, ρ is the
// depth. The fluid's first variable must be ρ, and the next ones ρ𝐮, which is its flux. docs/tracers.md has the
// methods.
#pragma once

#include "mdflux/dg/passengers.hpp"
#include "mdflux/weno/passengers.hpp"
#include "setup/physics.hpp"

namespace mdflux {

/// The Physics of a fluid that can carry tracers.
class Fluid : public Physics {
 public:
  [[nodiscard]] std::vector<Option> passenger_options() const override;
  [[nodiscard]] std::shared_ptr<Model> with_passengers(Options& options, const std::shared_ptr<Model>& model,
                                                       const Models& all) const override;
};

struct Tracers {
  static constexpr int most = 8;

  std::vector<std::string> names;
  std::vector<double> diffusivities;
  std::shared_ptr<const Model> fluid;

  [[nodiscard]] int count() const { return static_cast<int>(names.size()); }
  [[nodiscard]] int first() const { return fluid->variables(); }  ///< The place of the first in a state.
  [[nodiscard]] bool diffuse() const { return std::ranges::max(diffusivities) > 0.0; }

  /// The fluid's own state.
  [[nodiscard]] Point without(const Point& q) const;

  /// The whole state, with the concentrations of another.
  [[nodiscard]] Point with_those_of(const Point& other, const Point& of_fluid) const;
};

/// 1/ρ, or zero in an empty cell, whose concentrations are then zero.
template <class Real>
Real per_mass(const Real& mass) {
  return select(mass > 1e-100, 1.0 / mass, Real(0.0));
}

std::shared_ptr<Model> traced_model(const Tracers& tracers);
std::shared_ptr<const Physics> traced_physics(const Tracers& tracers);

struct Limiting {
  bool keep_bounds = false;
  std::vector<PassengerRange> ranges{};
  double near_empty = 0.0;  ///< A cell with less mass is shallow.
};

/// The time derivatives of WENO's flux read `width` cells on each side of a face.
std::unique_ptr<weno::Passengers> weno_tracers(const Tracers& tracers, const Sweep& sweep, int width,
                                               const Limiting& limiting);
std::unique_ptr<dg::Passengers> dg_tracers(const Tracers& tracers, const Sweep& sweep, int order,
                                           const Limiting& limiting);

}  // namespace mdflux
