#include "boundary/balance.hpp"

#include "setup/physics.hpp"

namespace mdflux {
namespace {

/// For any equation with a mirror image. A variable that a wall reverses is called a momentum here, and its flux a
/// pressure. The gradient beyond a side is that inside it, corrected by a sound wave until the pressure's gradient
/// equals the force.
class GeneralBalance final : public Balance {
 public:
  explicit GeneralBalance(const Model& model) : model_(model), size_(model.description().size()) {}

  void continue_mirror(const Column& column, std::span<ColumnPoint> ghosts) const override {
    const Point mirrored = slope_of(column, ghosts);
    const Point at_wall = even_part(column, ghosts[0].q - ghosts[0].distance * mirrored);
    const std::optional<Point> slope = balanced_slope(column, at_wall, -1.0 * mirrored);
    if (!slope) return;
    for (ColumnPoint& ghost : ghosts) ghost.q = if_valid(ghost.q + (2.0 * ghost.distance) * *slope, ghost.q);
  }

  void measure_far_field(const Column& column, const InitialColumn& initial, FarField& far) const override {
    if (signs(column).empty()) return;
    const std::vector<ColumnPoint> data = initial(ColumnExtent::near);
    const Point slope = slope_of(column, data);
    if (const std::optional<int> momentum = pushed_momentum(column)) {
      const double gradient = column.outward * model_.jacobian_times(far.state, slope, column.axis)[*momentum];
      far.balanced = far.is_inlet ? 1.0 : share_in_balance(gradient, column.source[*momentum]);
      if (far.balanced > 0.0) far.slope = slope;
    }
    for (const ColumnPoint& point : data) {
      for (int v = model_.variables(); v < size_; ++v) {
        const double size = std::max(abs(point.q[v]), abs(data[0].q[v]));
        if (size > 0.0) far.relief = std::max(far.relief, abs(point.q[v] - data[0].q[v]) / size);
      }
    }
  }

  /// The scheme's upwinding picks the entering waves out of the far field's state.
  [[nodiscard]] Point with_incoming_waves(const Column& /*column*/, const FarField& far,
                                          const Point& edge) const override {
    return edge +
           std::min(std::max({far.balanced, far.echo, 4.0 * far.relief * far.relief}), 1.0) * (far.state - edge);
  }

  void continue_from(const Column& column, const FarField& far, const Point& edge,
                     std::span<ColumnPoint> points) const override {
    const std::optional<Point> slope = far.balanced > 0.0 ? balanced_slope(column, edge, far.slope) : std::nullopt;
    for (ColumnPoint& point : points) {
      const double distance = far.balanced * (point.distance + 0.5 * column.cell_size);
      point.q = slope ? if_valid(edge + distance * *slope, edge) : edge;
    }
  }

 private:
  [[nodiscard]] const std::vector<double>& signs(const Column& column) const {
    return model_.description().wall_signs[column.axis];
  }

  /// The slope at the side of the variables that a wall does not reverse.
  [[nodiscard]] Point slope_of(const Column& column, std::span<const ColumnPoint> points) const {
    Point slope{};
    for (int v = 0; v < model_.variables(); ++v)
      slope[v] = slope_at_side(points, [v](const Point& q) { return q[v]; });
    return even_part(column, slope);
  }

  [[nodiscard]] Point even_part(const Column& column, Point q) const {
    for (int v = 0; v < size_; ++v) q[v] = signs(column)[v] < 0.0 ? 0.0 : q[v];
    return q;
  }

  [[nodiscard]] std::optional<int> pushed_momentum(const Column& column) const {
    for (int v = 0; v < model_.variables(); ++v) {
      if (signs(column)[v] < 0.0 && column.source[v] != 0.0) return v;
    }
    return std::nullopt;
  }

  /// The outward gradient nearest to `slope` whose pressure balances the force. Empty if no force needs one.
  [[nodiscard]] std::optional<Point> balanced_slope(const Column& column, const Point& q,
                                                    const Point& slope) const {
    const std::optional<int> momentum = pushed_momentum(column);
    if (!momentum) return std::nullopt;
    const Point at_rest = even_part(column, q);
    const auto times = [&](const Point& d) { return model_.jacobian_times(at_rest, d, column.axis); };
    Point push{};
    push[*momentum] = 1.0;
    const Point sound = even_part(column, times(push));
    const double speed_squared = times(sound)[*momentum];
    if (!(speed_squared > 0.0)) return std::nullopt;
    return slope + ((column.outward * column.source[*momentum] - times(slope)[*momentum]) / speed_squared) * sound;
  }

  [[nodiscard]] Point if_valid(const Point& q, const Point& otherwise) const {
    return model_.admits(q) ? q : otherwise;
  }

  const Model& model_;
  int size_;
};

}  // namespace

Point value_on_side(std::span<const ColumnPoint> points) {
  Point value{};
  for (const ColumnPoint& point : points) {
    double weight = 1.0;
    for (const ColumnPoint& other : points)
      weight *= &other == &point ? 1.0 : other.distance / (other.distance - point.distance);
    value = value + weight * point.q;
  }
  return value;
}

std::shared_ptr<const Balance> balance_for(const Model& model) {
  const std::shared_ptr<const Balance> own = physics_of(model)->balance();
  return own ? own : std::make_shared<GeneralBalance>(model);
}

}  // namespace mdflux
