#include "diagnostics/point_probe.hpp"

#include "setup/projection.hpp"
#include "support/error.hpp"

namespace mdflux {
namespace {

/// How many cells x lies from the lower end. A face or a centre is not missed through rounding.
double position_of(double x, const GridAxis& axis) {
  const double position = (x - axis.interval.lower) / axis.dx();
  const double nearest = 0.5 * std::round(2.0 * position);
  const double rounding = axis.interval.rounding_length() / axis.dx();
  return abs(position - nearest) <= rounding ? nearest : position;
}

/// A table that covers the domain keeps its edge values in the ghosts.
Point given_values(const GivenState& given, const Place& ghost, const Place& on_side, double time) {
  try {
    return given.values(ghost, time);
  } catch (const OutsideTable&) {
    return given.values(on_side, time);
  }
}

}  // namespace

PointProbe::PointProbe(const Place& place, const Problem& problem, Grid grid, const Layout& layout)
    : problem_(problem),
      quantities_(problem),
      grid_(std::move(grid)),
      layout_(layout),
      physics_(physics_of(*problem.model)) {
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    const double position = position_of(place[axis], grid_.axes[axis]);
    layout.modal ? locate_in_cell(axis, position) : locate_between_centres(axis, position);
  }
  if (grid_.solid) avoid_solid(place);
}

/// A sample in a solid cell gives way to the nearest of the others.
void PointProbe::avoid_solid(const Place& place) {
  const auto centre_of = [&](const Sample& sample) { return grid_.place(sample.cell - grid_.first()); };
  const auto is_solid = [&](const Sample& one) { return problem_.solid->fills(centre_of(one), grid_.cell_size()); };
  const auto distance = [&](const Sample& sample) {
    const PerAxis gap = grid_.per_cell_size(centre_of(sample) - place);
    return is_solid(sample) ? Scales::infinity : std::hypot(gap[0], gap[1], gap[2]);
  };
  const Sample nearest = std::ranges::min(samples_, {}, distance);
  if (is_solid(nearest)) refuse("the probe at ", describe_place(place, grid_.dimensions), " lies in a solid cell");
  std::ranges::replace_if(samples_, is_solid, nearest);
}

/// A face belongs to the cell above it.
void PointProbe::locate_in_cell(int axis, double position) {
  const Index cell = std::min(static_cast<Index>(position), grid_.axes[axis].cells - 1);
  samples_[0].cell[axis] = cell;
  samples_[0].xi[axis] = 2.0 * (position - static_cast<double>(cell)) - 1.0;
}

/// Beyond the outermost centre lies the other end of a periodic axis, or else a ghost.
void PointProbe::locate_between_centres(int axis, double position) {
  const GridAxis& along = grid_.axes[axis];
  const double below = std::floor(position - 0.5);
  weights_.insert(weights_.begin(), position - 0.5 - below);
  const bool is_upper =
      weights_[0] >= 0.5 && (along.interval.periodic() || position < static_cast<double>(along.cells));
  if (is_upper) nearest_ += samples_.size();
  std::vector<Sample> doubled;
  for (int side = 0; side < 2; ++side) {
    const Index wanted = static_cast<Index>(below) + side;
    const Index cell = along.interval.periodic() ? (wanted + along.cells) % along.cells
                                                 : std::clamp<Index>(wanted, 0, along.cells - 1);
    for (Sample sample : samples_) {
      sample.cell[axis] = cell;
      sample.beyond[axis] = along.interval.periodic() ? 0 : wanted - cell;
      doubled.push_back(sample);
    }
  }
  samples_ = doubled;
}

/// A ghost is the mirror image in a wall, the state that a side gives or holds it to, or else a copy.
void PointProbe::cross_sides(const Sample& sample, double time, Point& q, Place& place) const {
  const Model& model = quantities_.model();
  const Place centre = place;
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    if (sample.beyond[axis] == 0) continue;
    const int side = sample.beyond[axis] < 0 ? 0 : 1;
    const Interval& interval = grid_.axes[axis].interval;
    Place on_side = centre;
    on_side[axis] = interval.end(side);
    const Boundary kind =
        interval.kind(side) == Boundary::mixed ? interval.kind_along[side](on_side) : interval.kind(side);
    if (is_closed(kind)) q = reflected(model, q, axis);
    if (kind == Boundary::no_slip) {
      const Point ghost = problem_.no_slip[axis][side]->beyond(q, on_side, time);
      if (model.admits(ghost)) q = ghost;
    }
    if (kind != Boundary::given) continue;
    place[axis] += static_cast<double>(sample.beyond[axis]) * grid_.axes[axis].dx();
    const GivenState& given = *problem_.given[axis][side];
    // The next step says what is wrong with a ghost that is not valid.
    const std::optional<Point> ghost = given.state_with(model, given_values(given, place, on_side, time), q);
    if (ghost && model.admits(*ghost)) q = *ghost;
  }
}

void PointProbe::sample(const Block& solution, double time, std::span<double> numbers) const {
  const std::vector<Measure>& probed = quantities_.probed();
  for (std::size_t s = 0; s < samples_.size(); ++s) {
    const Sample& sample = samples_[s];
    const Cell cell = sample.cell - grid_.first();
    if (!grid_.owns(cell)) continue;
    Point q = evaluate(solution.at(cell), layout_, sample.xi);
    if (layout_.modal) q = physics_->probed_state(q);
    Place place = grid_.place(cell, sample.xi);
    cross_sides(sample, time, q, place);
    const Quantities::Values values = quantities_.at(q);
    for (std::size_t k = 0; k < probed.size(); ++k)
      numbers[s * probed.size() + k] = probed[k].of(values, place, time);
  }
}

std::span<const double> PointProbe::interpolate(std::span<double> numbers) const {
  const std::size_t count = quantities_.probed().size();
  physics_->adjust_samples(numbers, numbers.subspan(nearest_ * count, count));
  for (const double weight : weights_) {
    const std::size_t half = numbers.size() / 2;
    for (std::size_t k = 0; k < half; ++k) numbers[k] = std::lerp(numbers[k], numbers[half + k], weight);
    numbers = numbers.first(half);
  }
  return numbers;
}

}  // namespace mdflux
