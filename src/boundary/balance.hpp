// A force or a slope holds a quiet flow in balance with a gradient, such as that of the pressure under gravity.
// Ghosts that only mirror or copy the cells inside would cut that gradient off. A Balance continues it.
#pragma once

#include <functional>
#include <span>

#include "setup/given_state.hpp"

namespace mdflux {

/// The state at a distance from a side. Distances count outward, so they are negative inside the domain.
struct ColumnPoint {
  double distance;
  Point q;
};

/// A line that crosses a side at right angles.
struct Column {
  int axis;
  double outward;  ///< 1 at the upper side of the axis, and −1 at the lower.
  double cell_size;
  Point source{};              ///< The source where it crosses, for the state in the last cell.
  double force = 0.0;          ///< The source's outward force,
  double force_at_rest = 0.0;  ///< and the same if nothing flowed through the side.
  double stiff_factor = 1.0;   ///< That of the equation's stiff source in the last cell.
};

/// What a column's initial data say of the world beyond an open side.
struct FarField {
  Point state{};                ///< The last cell's.
  Point slope{};                ///< Outward, of whatever the balance leaves free.
  double balanced = 0.0;        ///< How far the data are in balance with a force, from 0 to 1.
  double follows_medium = 0.0;  ///< How far they follow an even slope of the medium.
  double relief = 0.0;          ///< How much the medium varies near the side.
  double roughness = 0.0;       ///< How much of that is no even slope.
  double echo = 0.0;  ///< The least share of the entering wave that must come from here, for the sake of solids.
  bool is_inlet = false;  ///< Whether the side holds the flow through it to a given one.
};

/// How far in from a side to look: as far as its ghosts act within a stage, or far enough to see a trend.
enum class ColumnExtent { near, long_range };

/// Gives a column's initial data at equal distances, from the side inward. It is slow, so ask only if need be.
using InitialColumn = std::function<std::vector<ColumnPoint>(ColumnExtent)>;

class Balance {
 public:
  virtual ~Balance() = default;

  /// Turns the mirror images behind a wall, which come nearest first, into states that continue the balance.
  virtual void continue_mirror(const Column& column, std::span<ColumnPoint> ghosts) const = 0;

  /// Fills in the rest of a far field from the initial data. Its `state`, `echo` and `is_inlet` are already set.
  virtual void measure_far_field(const Column& column, const InitialColumn& initial, FarField& far) const = 0;

  /// The state `edge` of the last cell, with the waves that enter taken from the far field as far as need be. A
  /// copy would send in again whatever a solid or an uneven medium has reflected into that cell, and so feed on
  /// itself.
  [[nodiscard]] virtual Point with_incoming_waves(const Column& column, const FarField& far,
                                                  const Point& edge) const = 0;

  /// Writes the states that continue the balance from the state `edge` at the centre of the last cell.
  virtual void continue_from(const Column& column, const FarField& far, const Point& edge,
                             std::span<ColumnPoint> points) const = 0;

  /// Whether a side that gives the flow through it leaves open what pushes that flow. It is then an inlet.
  [[nodiscard]] virtual bool leaves_pressure_open(const GivenState& given) const {
    return given.entries[0] == GivenState::Entry::open;
  }

  /// Whether an inlet needs to know a variable, and dictates its flux.
  [[nodiscard]] virtual bool is_carried(int /*variable*/) const { return true; }

  /// Whether `given_state` sets the entering wave from that side's values, and keeps the leaving one.
  [[nodiscard]] virtual bool sets_entering_wave(const GivenState& /*given*/, int /*axis*/) const { return false; }

  /// The state that has a side's given values, and takes the rest from `inside`. Empty if there is none.
  [[nodiscard]] virtual std::optional<Point> given_state(const Model& model, const Column& /*column*/,
                                                         const FarField& /*far*/, const GivenState& given,
                                                         const Point& values, const Point& inside) const {
    return given.state_with(model, values, inside);
  }
};

/// Returns the equation's own Balance, or else one that uses only its flux and its mirror image.
std::shared_ptr<const Balance> balance_for(const Model& model);

/// Extrapolates the polynomial through the points to the side.
Point value_on_side(std::span<const ColumnPoint> points);

/// The one nearer to zero, or zero if their signs differ.
inline double minmod(double a, double b) { return std::max(std::min(a, b), std::min(std::max(a, b), 0.0)); }

/// The slope at the side of a quantity that is known at up to three points, nearest first. It is that of their
/// parabola where they are smooth, and is limited at a jump.
template <class Quantity>
double slope_at_side(std::span<const ColumnPoint> points, Quantity quantity) {
  if (points.size() < 2) return 0.0;
  const auto slope = [&](int k) {
    return (quantity(points[k + 1].q) - quantity(points[k].q)) / (points[k + 1].distance - points[k].distance);
  };
  const double near = slope(0);
  if (points.size() < 3) return near;
  const double far = slope(1);
  const double reach = (points[0].distance + points[1].distance) / (points[2].distance - points[0].distance);
  return minmod(near + reach * (near - far), 2.0 * minmod(near, far));
}

/// How far a gradient in the data is the one that a balance needs: 1 from a half to three times that, fading to 0
/// at a quarter and at four times.
inline double share_in_balance(double gradient, double needed) {
  const double ratio = gradient / needed;
  return std::isfinite(ratio) ? std::clamp(std::min(4.0 * ratio - 1.0, 4.0 - ratio), 0.0, 1.0) : 0.0;
}

}  // namespace mdflux
