#pragma once

#include <algorithm>

#include "mdflux/dg/kernel.hpp"
#include "mdflux/models/model.hpp"
#include "mdflux/weno/kernel.hpp"

namespace mdflux {

/// The Model of an equation. Naming it compiles both schemes' kernels for that equation.
template <Equation Eq>
class ModelOf final : public Model {
 public:
  static std::unique_ptr<Model> create() { return std::make_unique<ModelOf>(); }

  ModelOf() {
    description_.name = Eq::name;
    description_.conserved_names.assign(Eq::conserved_names.begin(), Eq::conserved_names.end());
    description_.primitive_names = description_.conserved_names;
    if constexpr (has_primitives) {
      description_.primitive_names.assign(Eq::primitive_names.begin(), Eq::primitive_names.end());
    }
    if constexpr (requires { Eq::wall_signs; }) {
      description_.wall_signs.assign(Eq::wall_signs.begin(), Eq::wall_signs.end());
    }
    description_.has_positive = HasPositive<Eq>;
    description_.has_roe_average = HasRoeAverage<Eq>;
  }

  [[nodiscard]] const Description& description() const override { return description_; }

  std::vector<Parameter> parameters() override {
    if constexpr (requires { eq_.parameters(); }) {
      const auto list = eq_.parameters();
      return {list.begin(), list.end()};
    }
    return {};
  }

  void prepare() override {
    if constexpr (requires { eq_.prepare(); }) eq_.prepare();
  }

  [[nodiscard]] Point to_conserved(const Point& primitive) const override {
    if constexpr (has_primitives) return to_point(eq_.to_conserved(from_point<double>(primitive)));
    return primitive;
  }

  [[nodiscard]] Point to_primitive(const Point& q) const override {
    if constexpr (has_primitives) return to_point(eq_.to_primitive(from_point<double>(q)));
    return q;
  }

  [[nodiscard]] Point flux(const Point& q) const override { return to_point(eq_.flux(from_point<Pack>(q))); }

  [[nodiscard]] double flux_slope(double q) const override {
    return flux_coefficient(eq_, std::array{from_point<Pack>({q}), from_point<Pack>({1.0})})[0][0];
  }

  [[nodiscard]] std::string defect(const Point& q) const override {
    const auto finite = [](double value) { return std::isfinite(value); };
    if (!std::all_of(q.begin(), q.begin() + n, finite)) return "a value is not finite";
    if constexpr (HasPositive<Eq>) {
      const auto quantities = eq_.positive(from_point<Pack>(q));
      for (std::size_t k = 0; k < quantities.size(); ++k) {
        if (quantities[k][0] > 0.0 || (may_vanish() && quantities[k][0] == 0.0)) continue;
        return std::string("the ") + Eq::positive_names[k] + (may_vanish() ? " is negative" : " is not positive");
      }
    }
    const Point f = flux(q);
    if (!std::all_of(f.begin(), f.begin() + n, finite)) return "the flux is not finite";
    if (!finite(Pack(eq_.max_speed(from_point<Pack>(q)))[0])) return "the wave speed is not finite";
    return "";
  }

  [[nodiscard]] std::optional<RiemannSolution> riemann_solution(const Point& left,
                                                                const Point& right) const override {
    if constexpr (requires { &Eq::riemann_solution; }) {
      return eq_.riemann_solution(from_point<double>(left), from_point<double>(right));
    }
    return std::nullopt;
  }

  void measure(const Point& point, Scales& scales) const override {
    const auto q = from_point<Pack>(point);
    scales.speed = std::max(scales.speed, Pack(eq_.max_speed(q))[0]);
    if constexpr (HasVelocityBound<Eq>) scales.velocity = std::max(scales.velocity, eq_.velocity_bound(q)[0]);
    const auto waves = eigenvectors(eq_, q);
    const Point of_state = to_point(waves.to_waves(q));
    const Point of_flux = to_point(waves.to_waves(eq_.flux(q)));
    for (std::size_t k = 0; k < n; ++k) {
      scales.waves[k] = std::max(scales.waves[k], abs(of_state[k]));
      scales.fluxes[k] = std::max(scales.fluxes[k], abs(of_flux[k]));
    }
  }

  [[nodiscard]] std::unique_ptr<Kernel> kernel(const SpaceSettings& space, const Scales& scales,
                                               bool keep_positive) const override {
    if (const auto* settings = std::get_if<dg::Settings>(&space)) {
      return std::make_unique<dg::Kernel<Eq>>(eq_, *settings, scales, keep_positive);
    }
    return std::make_unique<weno::Kernel<Eq>>(eq_, std::get<weno::Settings>(space), scales, keep_positive);
  }

 private:
  static constexpr std::size_t n = size_of<Eq>;
  static constexpr bool has_primitives = requires { Eq::primitive_names; };

  static constexpr bool may_vanish() {
    if constexpr (requires { Eq::may_vanish; }) return Eq::may_vanish;
    return false;
  }

  // Single states go through packs too. A user's unqualified abs or max on a double would find the wrong function.
  template <class Real>
  static StateOf<Eq, Real> from_point(const Point& point) {
    StateOf<Eq, Real> q;
    std::copy_n(point.begin(), n, q.begin());
    return q;
  }

  template <class Real>
  static Point to_point(const StateOf<Eq, Real>& q) {
    Point point{};
    for (std::size_t v = 0; v < n; ++v) point[v] = Pack(q[v])[0];
    return point;
  }

  Eq eq_{};
  Description description_;
};

}  // namespace mdflux
