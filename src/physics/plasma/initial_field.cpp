// What the initial field says, at places that do not depend on the grid. Every rank looks at all of them.
#include <iomanip>

#include "physics/plasma/plasma.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

constexpr int first_of_field = Mhd<3>::bx;

/// A box whose sides are parallel to the domain's.
struct Extent {
  Place lower, upper;

  /// Calls `visit` with evenly spread places on one of its sides, `count` along each of the side's own axes.
  template <class Visit>
  void for_each_place(int dimensions, int axis, int side, Index count, Visit visit) const {
    cube_of(dimensions, count).with(axis, 0, 1).for_each_cell([&](const Cell& k) {
      Place place{};
      for (int d = 0; d < dimensions; ++d)
        place[d] = std::lerp(lower[d], upper[d],
                             d == axis ? side : (static_cast<double>(k[d]) + 0.5) / static_cast<double>(count));
      visit(place);
    });
  }
};

/// The largest magnitudes of the field across a wall and along it. A NaN counts for nothing.
struct FieldOnWalls {
  double across = 0.0;
  double along = 0.0;
};

FieldOnWalls field_on_walls(const Problem& problem, int axis) {
  const Domain& domain = problem.domain;
  const auto initial = with_nan_in_gaps(problem).initial;
  Extent whole{};
  for (int d = 0; d < domain.dimensions; ++d)
    std::tie(whole.lower[d], whole.upper[d]) = std::pair(domain.axes[d].lower, domain.axes[d].upper);
  FieldOnWalls found;
  for (const int side : {0, 1}) {
    const Interval& interval = domain.axes[axis];
    whole.for_each_place(domain.dimensions, axis, side, domain.dimensions == 3 ? 47 : 509, [&](Place place) {
      if (!is_closed(interval.kind(side) == Boundary::mixed ? interval.kind_along[side](place)
                                                            : interval.kind(side)))
        return;
      Point q = initial(place);
      // A table may end at the centre of the last cell.
      for (double inward = 1.0 / 4096; std::isnan(q[first_of_field]) && inward < 0.2; inward *= 2.0) {
        place[axis] = std::lerp(interval.end(side), interval.end(1 - side), inward);
        q = initial(place);
      }
      for (int d = 0; d < 3; ++d) {
        double& most = d == axis ? found.across : found.along;
        most = std::max(most, abs(q[first_of_field + d]));
      }
    });
  }
  return found;
}

/// The largest magnitude of any component, within the domain.
double strongest_field(const Problem& problem) {
  const Domain& domain = problem.domain;
  const auto initial = with_nan_in_gaps(problem).initial;
  const Box samples = cube_of(domain.dimensions, 13);
  double most = 0.0;
  samples.for_each_cell([&](const Cell& k) {
    Place place{};
    for (int d = 0; d < domain.dimensions; ++d)
      place[d] = domain.axes[d].place(static_cast<double>(k[d]) + 0.5, 13);
    const Point q = initial(place);
    for (int d = 0; d < 3; ++d) most = std::max(most, abs(q[first_of_field + d]));
  });
  return most;
}

}  // namespace

void choose_mirrors(const Problem& problem, Description& equation) {
  for (int axis = 0; axis < equation.dimensions; ++axis) {
    const auto [across, along] = field_on_walls(problem, axis);
    if (across == 0.0 || across <= 1e-6 * std::max(along, strongest_field(problem))) continue;
    for (int v = first_of_field; v <= Mhd<3>::psi; ++v)
      equation.wall_signs[axis][v] = v == first_of_field + axis ? 1.0 : -1.0;
    if (along <= 0.01 * across) continue;
    world::warn(concat(std::setprecision(3), "the field crosses a wall across ", axis_names[axis], ", by up to ",
                       across,
                       ", so the walls of that axis are insulators, on which the field along them is zero. In the ",
                       "initial data it is up to ", along, ", so they will send out waves"));
  }
}

/// It compares the flux out of some boxes with how much the field varies. A box is much larger than a cell, so a
/// field may have kinks and jumps.
void warn_of_divergence(const Problem& problem) {
  const Domain& domain = problem.domain;
  const int dimensions = domain.dimensions;
  const Index boxes = Cell{61, 7, 3}[dimensions - 1];
  const Index points = Cell{1, 251, 23}[dimensions - 1];
  const auto initial = with_nan_in_gaps(problem).initial;
  PerAxis lowest{Scales::infinity, Scales::infinity, Scales::infinity};
  PerAxis highest = -1.0 * lowest;
  std::pair<double, Place> worst{};
  cube_of(dimensions, boxes).for_each_cell([&](const Cell& number) {
    Extent box{};
    for (int d = 0; d < dimensions; ++d) {
      // Along a periodic axis, the last box holds the seam. Along any other, the boxes stay off the sides.
      const Interval& axis = domain.axes[d];
      const double size = axis.length() * (axis.periodic() ? 1.0 : 0.99) / static_cast<double>(boxes);
      box.lower[d] = axis.lower + (axis.periodic() ? 0.37 * size : 0.0047 * axis.length()) +
                     static_cast<double>(number[d]) * size;
      box.upper[d] = box.lower[d] + size;
    }
    const PerAxis size = box.upper - box.lower;
    double outflow = 0.0;  // Over the area of the largest side.
    for (int side = 0; side < 2 * dimensions; ++side) {
      const int axis = side / 2;
      const double weight = (side % 2 == 0 ? -1.0 : 1.0) *
                            *std::min_element(size.begin(), size.begin() + dimensions) /
                            (size[axis] * std::pow(points, dimensions - 1));
      box.for_each_place(dimensions, axis, side % 2, points, [&](Place place) {
        for (int d = 0; d < dimensions; ++d) place[d] = domain.axes[d].wrapped(place[d]);
        const double field = initial(place)[first_of_field + axis];
        outflow += weight * field;
        std::tie(lowest[axis], highest[axis]) =
            std::pair(std::min(lowest[axis], field), std::max(highest[axis], field));
      });
    }
    if (abs(outflow) > worst.first) worst = {abs(outflow), 0.5 * (box.lower + box.upper)};
  });
  const double variation = std::ranges::max(highest - lowest);
  const double rounding = 1e-9 * std::max(std::ranges::max(highest), -std::ranges::min(lowest));
  if (worst.first <= std::max((dimensions == 1 ? 0.0 : dimensions == 2 ? 0.02 : 0.05) * variation, rounding))
    return;
  world::warn(concat(
      "the initial field has a large divergence, most of all near ", describe_place(worst.second, dimensions),
      ". No real field has one, and cleaning it away will change the field and heat the plasma. ",
      dimensions == 1 ? "In 1D, Bx must be constant" : "Write the field as the curl of a potential"));
}

}  // namespace mdflux
