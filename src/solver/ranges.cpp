#include "solver/ranges.hpp"

#include "support/world.hpp"

namespace mdflux {
namespace {

/// Below this a cell counts as empty, and its passengers mean nothing.
constexpr double least_load = 1e-100;

/// The centre of the first cell, in the order of files, in which `value` is greatest. Empty if it has none.
std::optional<Place> highest_cell(const Grid& grid, const std::function<double(const Cell&)>& value) {
  double highest = -Scales::infinity;
  Cell best{};
  grid.owned().for_each_cell([&](const Cell& cell) {
    if (const double one = value(cell); one > highest) std::tie(highest, best) = std::pair(one, cell);
  });
  const bool has_highest = highest == world::max(highest) && highest > -Scales::infinity;
  const auto number = static_cast<double>(number_in({{}, grid.cells()}, grid.first() + best));
  const double first = -world::max(has_highest ? -number : -Scales::infinity);
  if (std::isinf(first)) return std::nullopt;
  Place place = grid.place(best);
  if (number != first || !has_highest) place.fill(-Scales::infinity);
  world::take_max(place);
  return place;
}

/// Climbs from a place, with steps along the axes that shrink until they mean nothing.
double climb(const Domain& domain, Place place, PerAxis step, const std::function<double(const Place&)>& value) {
  double highest = value(place);
  for (int round = 0, halvings = 0; round < 400 && halvings < 40; ++round) {
    const double before = highest;
    for (int way = 0; way < 2 * domain.dimensions; ++way) {
      const Interval& along = domain.axes[way / 2];
      Place next = place;
      next[way / 2] = std::clamp(next[way / 2] + (way % 2 == 0 ? -1.0 : 1.0) * step[way / 2], along.lower, along.upper);
      if (const double one = value(next); one > highest) std::tie(highest, place) = std::pair(one, next);
    }
    if (highest == before) std::tie(step, halvings) = std::pair(0.5 * step, halvings + 1);
  }
  return highest;
}

}  // namespace

std::vector<PassengerRange> first_ranges(const Problem& problem, const Grid& grid, const Block& field) {
  const Model& model = *problem.model;
  std::vector<PassengerRange> ranges(model.description().passengers);
  if (ranges.empty()) return ranges;
  widen_ranges(model, field, {grid.owned()}, 0.0, ranges);
  const auto initial = with_nan_in_gaps(problem).initial;
  for (int v = model.description().own_variables(); PassengerRange & range : ranges) {
    range.has_source = problem.source && !(problem.source->is_zero(0) && problem.source->is_zero(v));
    for (const double sign : {-1.0, 1.0}) {
      const auto signed_share = [sign](double load, double amount) {
        return load > least_load && std::isfinite(amount / load) ? sign * amount / load : -Scales::infinity;
      };
      const std::optional<Place> start =
          highest_cell(grid, [&](const Cell& cell) { return signed_share(*field.at(cell)[0], *field.at(cell)[v]); });
      if (!start) continue;
      const double peak = world::max(climb(problem.domain, *start, 0.5 * grid.cell_size(), [&](const Place& place) {
        const Point q = initial(place);
        return signed_share(q[0], q[v]);
      }));
      double& end = sign > 0.0 ? range.highest : range.lowest;
      end = sign * std::max(sign * end, peak);
    }
    ++v;
  }
  return ranges;
}

void widen_ranges(const Model& model, const Block& field, const std::vector<Box>& boxes, double least,
                  std::vector<PassengerRange>& ranges) {
  std::vector<double> ends;
  for (int v = model.description().own_variables(); const PassengerRange& range : ranges) {
    Pack below = -range.lowest;
    Pack above = range.highest;
    for (const Box& box : boxes) {
      box.for_each_line([&](const Cell& line) {
        for (Index i = box.begin[0]; i < box.end[0]; i += simd_width) {
          const Pack load = Pack::load(field.at(line)[0] + i);
          const Pack share = Pack::load(field.at(line)[v] + i) / load;
          const Mask counts = lanes_below(box.end[0] - i) & (load > std::max(least, least_load));
          below = select(counts, max(-share, below), below);
          above = select(counts, max(share, above), above);
        }
      });
    }
    ends.insert(ends.end(), {largest_lane(below), largest_lane(above)});
    ++v;
  }
  world::take_max(ends);
  for (std::size_t k = 0; k < ranges.size(); ++k) ranges[k] = {-ends[2 * k], ends[2 * k + 1], ranges[k].has_source};
}

}  // namespace mdflux
