#include <algorithm>

#include "checks/solution_checks.hpp"
#include "setup/probes.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

/// How far a variable's mean over the domain may be from the formula's: 2 % of its mean distance from that mean, so
/// that a constant background hides nothing, plus rounding.
Point tolerances(const Grid& grid, const Layout& layout, const Block& field) {
  const auto average = [&](const auto& of_value) {
    Point sum{};
    grid.for_each_fluid_cell([&](const Cell& cell) {
      for (int v = 0; v < layout.variables; ++v) sum[v] += of_value(v, *field.at(cell)[v]);
    });
    world::take_sum(sum);
    return (1.0 / static_cast<double>(grid.cell_count())) * sum;
  };
  const Point mean = average([](int /*v*/, double q) { return q; });
  return average([&](int v, double q) { return 0.02 * abs(q - mean[v]) + 1e-14 * abs(q); });
}

/// The formula's mean over a cell, less its value at the centre.
Point cell_error(const Problem& problem, const Place& place, std::span<const Place> offsets, const Point& centre) {
  Point error{};
  for (const Place& offset : offsets) {
    const Point q = problem.initial(place + offset);
    for (int v = 0; v < max_variables; ++v) error[v] += std::isfinite(q[v]) ? q[v] - centre[v] : 0.0;
  }
  return (1.0 / static_cast<double>(offsets.size())) * error;
}

/// How much of a cell's error the values beside it explain. A jump anywhere in the cell, or a coarse wave, is
/// explained whole. A peak that only this centre sees is not, if it fills less than half of the cell.
Point explained_error(const Grid& grid, const Layout& layout, const Block& field, const Cell& cell) {
  const Point centre = point_at(field.at(cell), layout, 0);
  Point slopes{};
  Point bend{};
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const Point below = point_at(field.at(moved(cell, axis, -1)), layout, 0);
    const Point above = point_at(field.at(moved(cell, axis, 1)), layout, 0);
    for (int v = 0; v < layout.variables; ++v) {
      slopes[v] += abs(above[v] - below[v]);
      bend[v] = std::max(bend[v], abs(above[v] - 2.0 * centre[v] + below[v]));
    }
  }
  return 0.5 * slopes + 0.25 * bend;
}

/// A body that only a diagonal neighbour's centre meets can reach into a quarter of the cell, as at a cube's edge.
void allow_for_corners(const Problem& problem, const Grid& grid, const Place& place, const Point& centre,
                       Point& explained) {
  for (unsigned corner = 0; corner < 1U << grid.dimensions; ++corner) {
    Place diagonal = place;
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      diagonal[axis] += ((corner >> axis & 1U) != 0 ? 1.0 : -1.0) * grid.axes[axis].dx();
    }
    const Point q = problem.initial(diagonal);
    for (int v = 0; v < max_variables; ++v) explained[v] = std::max(explained[v], 0.25 * abs(q[v] - centre[v]));
  }
}

/// How much of one variable's total the cell centres miss, and where they miss the most.
struct Shortfall {
  double sum = 0.0;
  double largest = 0.0;
  Place place_of_largest{};

  void add(double amount, const Place& place) {
    sum += amount;
    if (abs(amount) <= largest) return;
    largest = abs(amount);
    place_of_largest = place;
  }

  /// If several cells miss equally much, the first in the order of the output files is kept.
  void combine_ranks() {
    world::take_sum({&sum, 1});
    bool is_first = largest == world::max(largest);
    for (int axis = max_dimensions - 1; axis >= 0; --axis) {
      const double least = -world::max(is_first ? -place_of_largest[axis] : std::numeric_limits<double>::lowest());
      is_first = is_first && place_of_largest[axis] == least;
      place_of_largest[axis] = least;
    }
  }
};

}  // namespace

void warn_of_narrow_features(const Problem& problem, const Grid& grid, const Layout& layout, const Block& field) {
  const Point tolerance = tolerances(grid, layout, field);
  std::vector<Place> offsets = probe_places(grid.dimensions, grid.cell_count(), probes_in_domain(problem));
  for (Place& offset : offsets) {  // From ξ to a distance from the cell's centre.
    for (int axis = 0; axis < grid.dimensions; ++axis) offset[axis] *= 0.5 * grid.axes[axis].dx();
  }
  // On a large grid in 2D or 3D, a cell gets the other probes only if its first shows something.
  const bool screens = grid.dimensions > 1 && grid.cell_count() > (1 << 15);
  std::vector<Shortfall> shortfalls(layout.variables);
  grid.for_each_fluid_cell([&](const Cell& cell) {
    const Place place = grid.place(cell);
    const Point centre = point_at(field.at(cell), layout, 0);
    Point explained = explained_error(grid, layout, field, cell);
    const auto is_within = [](double error, double most) { return abs(error) <= most; };
    if (screens) {
      const Point first = cell_error(problem, place, std::span(offsets).first(1), centre);
      if (std::ranges::equal(first, explained + tolerance, is_within)) return;
    }
    const Point error = cell_error(problem, place, offsets, centre);
    if (std::ranges::equal(error, tolerance, is_within)) return;
    if (grid.dimensions > 1) allow_for_corners(problem, grid, place, centre, explained);
    for (int v = 0; v < layout.variables; ++v) {
      shortfalls[v].add(error[v] - std::clamp(error[v], -explained[v], explained[v]), place);
    }
  });
  for (int v = 0; v < problem.model->variables(); ++v) {
    Shortfall& shortfall = shortfalls[v];
    shortfall.combine_ranks();
    if (abs(shortfall.sum) <= tolerance[v] * static_cast<double>(grid.cell_count())) continue;
    return world::warn(
        concat("the initial data (", problem.initial_source, ") have a feature near ",
               describe_place(shortfall.place_of_largest, grid.dimensions),
               " that is narrower than a cell, so the values at the cell centres give too ",
               shortfall.sum > 0.0 ? "low" : "high", " a total of ",
               problem.model->description().conserved_names[v], "; use more cells",
               grid.dimensions == 1 ? ", widen the feature, or use -space dg" : " or widen the feature"));
  }
}

}  // namespace mdflux
