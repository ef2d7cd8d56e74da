#include "solver/ranges.hpp"

#include "forcing/enclosure.hpp"
#include "formula/program.hpp"
#include "setup/quantities.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

/// Below this a cell counts as empty, and its passengers mean nothing.
constexpr double least_load = 1e-100;

/// It stands for any size. Interval arithmetic would turn an infinity into NaN.
constexpr double vast = 1e30;

/// The centre of the first cell, in the order of files, in which `value` is greatest, and that value.
std::pair<Place, double> highest_cell(const Grid& grid, const std::function<double(const Cell&)>& value) {
  double highest = -Scales::infinity;
  Cell best{};
  grid.for_each_fluid_cell([&](const Cell& cell) {
    if (const double one = value(cell); one > highest) std::tie(highest, best) = std::pair(one, cell);
  });
  const double of_all = world::max(highest);
  const double order = highest == of_all ? -static_cast<double>(number_in({{}, grid.cells()}, grid.first() + best))
                                         : -Scales::infinity;
  Place place = grid.place(best);
  if (order != world::max(order)) place.fill(-Scales::infinity);
  world::take_max(place);
  return {place, of_all};
}

/// Climbs from a place, with steps along the axes that shrink until they mean nothing.
double climb(const Domain& domain, Place place, PerAxis step, const std::function<double(const Place&)>& value) {
  double highest = value(place);
  for (int round = 0, halvings = 0; round < 400 && halvings < 40; ++round) {
    const double before = highest;
    for (int way = 0; way < 2 * domain.dimensions; ++way) {
      const Interval& along = domain.axes[way / 2];
      Place next = place;
      next[way / 2] =
          std::clamp(next[way / 2] + (way % 2 == 0 ? -1.0 : 1.0) * step[way / 2], along.lower, along.upper);
      if (const double one = value(next); one > highest) std::tie(highest, place) = std::pair(one, next);
    }
    if (highest == before) std::tie(step, halvings) = std::pair(0.5 * step, halvings + 1);
  }
  return highest;
}

/// An extremum counts in full even if it lies between two cells' centres, since it will pass over a centre later.
PassengerRange range_at_start(const Problem& problem, const Grid& grid, const Block& field, int v) {
  const auto initial = with_nan_in_gaps(problem).initial;
  const auto extremum = [&](double sign) {
    const auto share = [sign](double load, double amount) {
      return load > least_load && std::isfinite(amount / load) ? sign * amount / load : -Scales::infinity;
    };
    const auto [start, in_cells] =
        highest_cell(grid, [&](const Cell& cell) { return share(*field.at(cell)[0], *field.at(cell)[v]); });
    const double between = climb(problem.domain, start, 0.5 * grid.cell_size(), [&](const Place& place) {
      const Point q = initial(place);
      return share(q[0], q[v]);
    });
    return sign * world::max(std::max(in_cells, between));
  };
  return {.lowest = extremum(-1.0), .highest = extremum(1.0)};
}

/// The domain and its ghosts, at any time.
ArgumentRanges everywhere(const Problem& problem, const Grid& grid) {
  ArgumentRanges arguments{.cell_size = grid.cell_size(), .time = {0.0, vast}};
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const double margin = StageStencil::max_reach * arguments.cell_size[axis];
    arguments.place[axis] = {problem.domain.axes[axis].lower - margin, problem.domain.axes[axis].upper + margin};
  }
  arguments.variables.assign(Quantities::most, {-vast, vast});
  return arguments;
}

void include_given_sides(const Problem& problem, const Grid& grid, int v, PassengerRange& range) {
  for (int side = 0; side < 2 * grid.dimensions; ++side) {
    const std::optional<GivenState>& given = problem.given[side / 2][side % 2];
    if (!given || given->entries[v] == GivenState::Entry::open) continue;
    ArgumentRanges ghosts = everywhere(problem, grid);
    Range& across = ghosts.place[side / 2];
    (side % 2 == 0 ? across.high : across.low) = problem.domain.axes[side / 2].end(side % 2);
    const std::vector<Range> values = ranges_of(*given->formula, ghosts);
    Range load{1.0, 1.0};
    if (given->entries[v] == GivenState::Entry::conserved)
      load = values[0].low > 0.0 ? values[0] : Range{1.0 / vast, vast};
    range.lowest = std::min({range.lowest, values[v].low / load.low, values[v].low / load.high});
    range.highest = std::max({range.highest, values[v].high / load.low, values[v].high / load.high});
  }
}

/// The range of each variable's source where variable v is zero, if it is a passenger, and the rest keep their
/// signs.
std::vector<Range> sources_without(const Problem& problem, const Grid& grid, int v,
                                   std::span<const PassengerRange> ranges) {
  const Description& equation = problem.model->description();
  const Quantities quantities(problem);
  ArgumentRanges arguments = everywhere(problem, grid);
  arguments.variables[0] = {1.0 / vast, vast};
  for (int other = equation.own_variables(); const PassengerRange& range : ranges) {
    const Range values = other == v ? Range{} : Range{range.lowest >= 0.0 ? 0.0 : -vast, vast};
    arguments.variables[other] = arguments.variables[*quantities.index_of(equation.primitive_names[other])] =
        values;
    ++other;
  }
  return ranges_of(*problem.source, arguments);
}

/// More of the first variable dilutes a passenger, and any other source leaves at most its sign. One that loses its
/// sign may take another's with it, so call this once for each passenger.
void include_source(const Problem& problem, const Grid& grid, std::vector<PassengerRange>& ranges) {
  const formula::Program& program = problem.source->program();
  const bool only_adds = sources_without(problem, grid, 0, ranges)[0].low >= 0.0;
  for (int v = problem.model->description().own_variables(); PassengerRange & range : ranges) {
    const std::vector<Range> sources = sources_without(problem, grid, v, ranges);
    range.has_source = !problem.source->is_zero(v) || !only_adds;
    range.reacts = program.nodes()[program.results()[v]].uses_variables();
    range.is_released = sources[v].low < 0.0 || sources[v].high > 0.0;
    if (range.has_source) {
      range.lowest = range.lowest >= 0.0 && sources[v].low >= 0.0 ? 0.0 : -Scales::infinity;
      range.highest = Scales::infinity;
    } else if (!problem.source->is_zero(0)) {
      range = {std::min(range.lowest, 0.0), std::max(range.highest, 0.0)};
    }
    ++v;
  }
}

}  // namespace

void widen_to_solution(const Model& model, const Grid& grid, const Block& field, std::vector<double>& bounds) {
  const int own = model.description().own_variables();
  bounds.resize(2 * static_cast<std::size_t>(model.variables() - own), -vast);
  grid.for_each_fluid_cell([&](const Cell& cell) {
    const Rows q = field.at(cell);
    for (std::size_t k = 0; k < bounds.size() && *q[0] > least_load; ++k)
      bounds[k] = std::max(bounds[k], (k % 2 == 0 ? -1.0 : 1.0) * *q[own + static_cast<int>(k / 2)] / *q[0]);
  });
  world::take_max(bounds);
}

std::vector<PassengerRange> ranges_of_passengers(const Problem& problem, const Grid& grid, const Block& field) {
  std::vector<PassengerRange> ranges;
  for (int v = problem.model->description().own_variables(); v < problem.model->variables(); ++v)
    include_given_sides(problem, grid, v, ranges.emplace_back(range_at_start(problem, grid, field, v)));
  for (std::size_t round = 0; problem.source && round < ranges.size(); ++round)
    include_source(problem, grid, ranges);
  return ranges;
}

}  // namespace mdflux
