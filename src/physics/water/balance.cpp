// Beyond an open side, water goes on as it started. If its surface followed the bed, it is a river, and the bed
// keeps its slope. If the surface was level, it is a lake, whose level stays as it was far away.
#include "boundary/balance.hpp"

#include "physics/water/water.hpp"

namespace mdflux {
namespace {

double ramp(double x) { return std::clamp(x, 0.0, 1.0); }

class WaterBalance final : public Balance {
 public:
  explicit WaterBalance(const Water& water) : water_(water), bed_(water.dimensions + 1) {}

  void continue_mirror(const Column& column, std::span<ColumnPoint> ghosts) const override {
    const double slope = slope_of_force(column, ghosts[0].q);
    for (ColumnPoint& ghost : ghosts) deepen(ghost.q, 2.0 * ghost.distance * slope);
  }

  void measure_far_field(const Column& column, const InitialColumn& initial, FarField& far) const override {
    const std::vector<ColumnPoint> data = initial(ColumnExtent::near);
    const double bed_slope = slope_beyond(data, initial, [this](const Point& q) { return q[bed_]; });
    const double level_slope = slope_beyond(data, initial, [this](const Point& q) { return q[0] + q[bed_]; });
    far.slope[bed_] = bed_slope;
    far.balanced = far.is_inlet ? 1.0 : share_in_balance(level_slope, slope_of_force(column, far.state));
    const bool has_shore =
        far.state[0] > 0.0 && std::ranges::any_of(data, [](const ColumnPoint& one) { return one.q[0] <= 0.0; });
    far.follows_medium = far.is_inlet || has_shore ? 0.0 : share_in_balance(level_slope, bed_slope);
    for (const ColumnPoint& station : data) {
      const double rise = station.q[bed_] - data[0].q[bed_];
      far.relief = std::max(far.relief, abs(rise));
      far.roughness = std::max(far.roughness, abs(rise - bed_slope * (station.distance - data[0].distance)));
    }
  }

  /// The entering wave carries the Riemann invariant u − 2c, with u outward. A supercritical outflow has none.
  [[nodiscard]] Point with_incoming_waves(const Column& column, const FarField& far,
                                          const Point& edge) const override {
    const double c = celerity(edge[0]);
    const double u = outflow_velocity(column, edge);
    const double share =
        u > 0.75 * c ? hold(column, far, edge) * ramp(4.0 * (1.0 - u / c)) : hold(column, far, edge);
    if (share == 0.0) return edge;
    const double wave = (outflow_velocity(column, far.state) - u) - 2.0 * (celerity(far_depth(far, edge)) - c);
    const double faster = std::max(-0.25 * share * wave, -0.75 * c);
    Point q = edge;
    q[0] += faster * (2.0 * c + faster) / water_.gravity;
    for (int d = 0; d < water_.dimensions; ++d) q[1 + d] = q[0] * velocity(edge, d);
    q[1 + column.axis] -= column.outward * q[0] * 2.0 * faster;
    return q;
  }

  void continue_from(const Column& column, const FarField& far, const Point& edge,
                     std::span<ColumnPoint> stations) const override {
    const double river = river_share(column, far, edge);
    const double bed_slope = river * far.slope[bed_] + (1.0 - river) * friction_slope(column, far, edge);
    const double depth_slope = far.balanced * slope_of_force(column, edge);
    for (ColumnPoint& station : stations) {
      const double distance = station.distance + 0.5 * column.cell_size;
      station.q = edge;
      station.q[bed_] += distance * bed_slope;
      deepen(station.q, distance * depth_slope);
    }
  }

  [[nodiscard]] bool sets_entering_wave(const GivenState& given, int axis) const override {
    return given.entries[0] != GivenState::Entry::open && given.entries[1 + axis] == GivenState::Entry::open;
  }

  /// A side that gives only the discharge, or only the depth, lets water in no faster than its waves. Onto dry land
  /// a discharge therefore comes at its critical depth.
  [[nodiscard]] std::optional<Point> given_state(const Model& model, const Column& column, const FarField& far,
                                                 const GivenState& given, const Point& values,
                                                 const Point& inside) const override {
    using Entry = GivenState::Entry;
    const int across = 1 + column.axis;
    const double froude = std::max(1.0, -outflow_velocity(column, far.state) / celerity(far.state[0]));
    if (given.entries[0] == Entry::open && given.entries[across] == Entry::conserved) {
      const double discharge = column.outward * values[across];
      const double least = discharge < 0.0 ? std::cbrt(std::pow(discharge / froude, 2) / water_.gravity) : 0.0;
      Point deeper = inside;
      if (least > inside[0]) {
        deeper[0] = least;
        for (int d = 0; d < water_.dimensions; ++d) deeper[1 + d] = least * velocity(inside, d);
      }
      // No more can be drawn off than flows to the side.
      const double most = std::max(inside[0] * celerity(inside[0]), column.outward * inside[across]);
      Point possible = values;
      if (abs(discharge) < 1e-100) possible[across] = 0.0;  // Its critical depth would count as dry.
      if (discharge > most) possible[across] = column.outward * most;
      return given.state_with(model, possible, deeper);
    }
    const std::optional<Point> q = given.state_with(model, values, inside);
    if (!q || !sets_entering_wave(given, column.axis) || (*q)[0] < 0.0) return q;
    return at_given_level(column, *q, inside, froude);
  }

 private:
  /// A side that gives only the depth sends in the wave that brings the water inside to the level of `given`, over
  /// the bed inside. A step in the bed, or a mere copy of the velocity, would let a current feed on itself.
  [[nodiscard]] Point at_given_level(const Column& column, const Point& given, const Point& inside,
                                     double froude) const {
    Point q = inside;
    q[0] = std::max(given[0] + (given[bed_] - inside[bed_]), 0.0);
    if (given[0] == 0.0 && q[0] >= inside[0]) {  // Dry land above the water is a wall.
      q[0] = inside[0];
      q[1 + column.axis] *= -1.0;
      return q;
    }
    for (int d = 0; d < water_.dimensions; ++d) q[1 + d] = q[0] * velocity(given, d);
    const double inward_speed =
        std::max(celerity(0.5 * (q[0] + inside[0])) - outflow_velocity(column, inside), 0.0);
    const double discharge = column.outward * inside[1 + column.axis] - inward_speed * (q[0] - inside[0]);
    const double critical = q[0] * celerity(q[0]);
    const double most = std::max(critical, q[0] * outflow_velocity(column, inside));
    q[1 + column.axis] = column.outward * std::clamp(discharge, -froude * critical, most);
    return q;
  }

  /// Of the slopes between the near stations, and those between them, the one nearest to the long-range trend.
  /// So an even slope goes on as it is, and a rough one as its mean.
  template <class Quantity>
  static double slope_beyond(const std::vector<ColumnPoint>& near, const InitialColumn& initial,
                             Quantity quantity) {
    std::vector<double> slopes;
    for (std::size_t k = 1; k < near.size(); ++k)
      slopes.push_back((quantity(near[k].q) - quantity(near[k - 1].q)) / (near[k].distance - near[k - 1].distance));
    if (slopes.empty() || !std::ranges::all_of(slopes, [](double slope) { return std::isfinite(slope); }))
      return 0.0;
    const auto [least, most] = std::ranges::minmax(slopes);
    return least == most ? least : std::clamp(trend_of(initial(ColumnExtent::long_range), quantity), least, most);
  }

  /// The slope of the least-squares line. Zero unless that line falls by four times as much as the data stray from
  /// it, which the line through a step does not.
  template <class Quantity>
  static double trend_of(const std::vector<ColumnPoint>& data, Quantity quantity) {
    const double middle = 0.5 * (data.front().distance + data.back().distance);
    double mean = 0.0;
    double moment = 0.0;
    double spread = 0.0;
    for (const auto& [distance, q] : data) {
      mean += quantity(q) / static_cast<double>(data.size());
      moment += (distance - middle) * (quantity(q) - quantity(data[0].q));
      spread += (distance - middle) * (distance - middle);
    }
    const double slope = moment / spread;
    const auto fits = [&](const ColumnPoint& one) {
      return abs(quantity(one.q) - mean - slope * (one.distance - middle)) <
             0.5 * abs(slope * (data[0].distance - middle));
    };
    return std::ranges::all_of(data, fits) ? slope : 0.0;
  }

  static double per_depth(const Point& q) { return ShallowWater<1>::inverse_if_wet(q[0]); }
  static double velocity(const Point& q, int axis) { return q[1 + axis] * per_depth(q); }
  static double outflow_velocity(const Column& column, const Point& q) {
    return column.outward * velocity(q, column.axis);
  }
  [[nodiscard]] double celerity(double depth) const { return std::sqrt(water_.gravity * std::max(depth, 0.0)); }

  /// By no more than half, since a film is in no such balance.
  static void deepen(Point& q, double change) { q[0] += std::clamp(change, -0.5 * abs(q[0]), 0.5 * abs(q[0])); }

  /// That of the far field's level over the present bed, whose modes DG may have scaled.
  [[nodiscard]] double far_depth(const FarField& far, const Point& edge) const {
    return far.state[0] == 0.0 ? 0.0 : std::max(far.state[0] + (far.state[bed_] - edge[bed_]), 0.0);
  }

  /// The outward slope of a surface that balances the source.
  [[nodiscard]] double slope_of_force(const Column& column, const Point& q) const {
    return column.outward * column.source[1 + column.axis] * per_depth(q) / water_.gravity;
  }

  /// The same for friction, unless a source pushes against that. A film's is cut to the bed's own.
  [[nodiscard]] double friction_slope(const Column& column, const FarField& far, const Point& q) const {
    const double u = outflow_velocity(column, q);
    if (water_.manning == 0.0 || u == 0.0) return 0.0;
    const double speed = std::hypot(u, water_.dimensions > 1 ? velocity(q, 1 - column.axis) : 0.0);
    const double slope =
        -water_.manning * water_.manning * column.stiff_factor * u * speed * per_depth(q) / std::cbrt(q[0]);
    const double most = std::max(abs(far.slope[bed_]), 0.1 * q[0] / column.cell_size);
    const double pushed = far.is_inlet || slope == 0.0 ? 0.0 : ramp(-10.0 * slope_of_force(column, q) / slope);
    return (1.0 - pushed) * std::clamp(slope, -most, most);
  }

  /// How far the bed keeps its slope. A lake too spills down a slope as a river, but only above its first level.
  /// At an inlet only a sheet needs this, since it is too thin to make up for any other slope.
  [[nodiscard]] double river_share(const Column& column, const FarField& far, const Point& edge) const {
    const double slope = far.slope[bed_];
    if (slope == 0.0 || far.follows_medium == 1.0) return far.follows_medium;
    const double flowing = ramp(10.0 * friction_slope(column, far, edge) / slope);
    if (far.is_inlet) return flowing * ramp(2.0 * abs(slope) * column.cell_size * per_depth(edge));
    const double spilling = slope < 0.0 ? ramp(50.0 * (edge[0] - far_depth(far, edge)) * per_depth(edge)) : 0.0;
    return std::max(far.follows_medium, flowing * spilling);
  }

  /// How much of the entering wave comes from the far field: none over a flat bed, or where a river runs down an
  /// even slope, and all of it where the bed is uneven.
  [[nodiscard]] double hold(const Column& column, const FarField& far, const Point& edge) const {
    // With these factors, ripples died away over every random bed that was tried.
    constexpr double k_lake = 10.0;
    constexpr double k_river = 2.0;
    const auto over = [](double height, double depth) { return height > 0.0 ? ramp(height / depth) : 0.0; };
    const double depth = far_depth(far, edge);
    const double fall = abs(friction_slope(column, far, edge)) * column.cell_size;
    const double of_lake = std::max(
        {over(k_lake * far.relief, depth), over(k_lake * fall, std::max(depth, edge[0])), far.balanced, far.echo});
    const double of_river = std::pow(over(k_river * far.roughness, std::max(depth, edge[0])), 2);
    const double river = far.slope[bed_] < 0.0 ? river_share(column, far, edge) : 0.0;
    return river * of_river + (1.0 - river) * of_lake;
  }

  Water water_;
  int bed_;  // Over a flat bed, this entry of a state is zero.
};

}  // namespace

std::shared_ptr<const Balance> balance_of(const Water& water) { return std::make_shared<WaterBalance>(water); }

}  // namespace mdflux
