// Beyond a side, a gas under a force is in hydrostatic balance, and its temperature keeps its slope. That is exact
// for isothermal and adiabatic atmospheres. "Temperature" here is p/ρ.
#include "boundary/balance.hpp"

#include "physics/gas/gas.hpp"

namespace mdflux {
namespace {

class GasBalance final : public Balance {
 public:
  explicit GasBalance(const Gas& gas) : gas_(gas), energy_(gas.dimensions + 1) {}

  void continue_mirror(const Column& column, std::span<ColumnPoint> ghosts) const override {
    const double gravity = gravity_along(column, ghosts[0].q);
    if (gravity == 0.0) return;
    // The bound lets the mirror come back as the force fades.
    const double most = 1e3 * abs(gravity);
    const double lapse = std::clamp(-lapse_of(ghosts), -most, most);
    for (ColumnPoint& ghost : ghosts) {
      Primitive w = primitive(ghost.q);
      // Sound keeps u√p odd about a wall to third order, and u itself only to second.
      w.u[column.axis] /= std::sqrt(carry(w, 2.0 * ghost.distance, gravity, lapse, column));
      ghost.q = conserved(w);
    }
  }

  void measure_far_field(const Column& column, const InitialColumn& initial, FarField& far) const override {
    const double gravity = gravity_along(column, far.state);
    if (gravity == 0.0) return;
    const std::vector<ColumnPoint> data = initial(ColumnExtent::near);
    const double gradient = slope_at_side(data, [this](const Point& q) { return std::log(primitive(q).p); });
    far.balanced = far.is_inlet ? 1.0 : share_in_balance(gradient, gravity / temperature(far.state));
    const double lapse = lapse_of(data);
    far.slope[0] = std::isfinite(lapse) ? lapse : 0.0;
  }

  /// The entering sound wave is p − ρcu, with u outward. A supersonic outflow has none.
  [[nodiscard]] Point with_incoming_waves(const Column& column, const FarField& far,
                                          const Point& edge) const override {
    const double hold = std::max(far.balanced, far.echo);
    if (hold == 0.0) return edge;
    Primitive w = primitive(edge);
    const Primitive outside = primitive(far.state);
    const double c = std::sqrt(gas_.gamma * w.p / w.rho);
    const double u = column.outward * w.u[column.axis];
    const double wave = (outside.p - w.p) - w.rho * c * (column.outward * outside.u[column.axis] - u);
    const double share = hold * std::clamp(2.0 * (1.0 - u / c), 0.0, 1.0);
    const double rise = std::clamp(0.5 * share * wave / w.p, -0.5, 1.0);
    w.u[column.axis] -= column.outward * rise * c / gas_.gamma;
    w.p *= 1.0 + rise;
    w.rho *= 1.0 + rise / gas_.gamma;
    return conserved(w);
  }

  void continue_from(const Column& column, const FarField& far, const Point& edge,
                     std::span<ColumnPoint> stations) const override {
    const Primitive start = primitive(edge);
    const double gravity = gravity_along(column, edge);
    for (ColumnPoint& station : stations) {
      station.q = edge;
      if (far.balanced == 0.0) continue;
      Primitive w = start;
      carry(w, far.balanced * (station.distance + 0.5 * column.cell_size), gravity, far.slope[0], column);
      station.q = conserved(w);
    }
  }

  [[nodiscard]] bool leaves_pressure_open(const GivenState& given) const override {
    return given.entries[energy_] == GivenState::Entry::open;
  }

 private:
  struct Primitive {
    double rho;
    PerAxis u;
    double p;
  };

  static double kinetic_energy(const Primitive& w) { return 0.5 * w.rho * Euler<3>::symmetric_square(w.u); }

  [[nodiscard]] Primitive primitive(const Point& q) const {
    Primitive w{q[0], {}, 0.0};
    for (int d = 0; d < gas_.dimensions; ++d) w.u[d] = q[1 + d] * (1.0 / q[0]);
    w.p = (gas_.gamma - 1.0) * (q[energy_] - kinetic_energy(w));
    return w;
  }

  [[nodiscard]] Point conserved(const Primitive& w) const {
    Point q{w.rho};
    for (int d = 0; d < gas_.dimensions; ++d) q[1 + d] = w.rho * w.u[d];
    q[energy_] = w.p / (gas_.gamma - 1.0) + kinetic_energy(w);
    return q;
  }

  [[nodiscard]] double temperature(const Point& q) const { return primitive(q).p / q[0]; }

  [[nodiscard]] double lapse_of(std::span<const ColumnPoint> stations) const {
    return slope_at_side(stations, [this](const Point& q) { return temperature(q); });
  }

  /// The outward force on a unit mass.
  static double gravity_along(const Column& column, const Point& q) {
    return column.outward * column.source[1 + column.axis] / q[0];
  }

  /// Takes the density and pressure a distance outward, and returns the factor by which the pressure grew. The
  /// bounds act only where the cells are too coarse for the atmosphere.
  static double carry(Primitive& w, double distance, double gravity, double lapse, const Column& column) {
    const double before = w.p / w.rho;
    const double after = std::clamp(before + lapse * distance, 0.1 * before, 10.0 * before);
    const double logarithmic_mean = (4.0 * std::sqrt(before * after) + (before + after)) / 6.0;
    const double most = std::min(abs(distance) / column.cell_size, 6.0);
    const double factor = std::exp(std::clamp(gravity * distance / logarithmic_mean, -most, most));
    w.p *= factor;
    w.rho = w.p / after;
    return factor;
  }

  Gas gas_;
  int energy_;
};

}  // namespace

std::shared_ptr<const Balance> gas_balance(const Gas& gas) { return std::make_shared<GasBalance>(gas); }

}  // namespace mdflux
