#include "forcing/narrow_cells.hpp"

#include "support/error.hpp"

namespace mdflux {
namespace {

Box box_of(const Cell& cell) { return {cell, cell + Cell{1, 1, 1}}; }

void sort_uniquely(std::vector<Cell>& cells) {
  std::ranges::sort(cells);
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
}

}  // namespace

NarrowCells::NarrowCells(const Formula& source, Grid grid, int order, Index ghosts)
    : grid_(std::move(grid)), order_(order), ghosts_(ghosts), surroundings_(order == 1 ? 3 : 1) {
  patterns_ = Pattern::parts_of(source, cell_size_, Pattern::Watch::place);
  // A smooth wave stays smooth, and need not be searched in every stage.
  std::erase_if(patterns_, [&](Pattern& pattern) {
    if (!pattern.uses_time() || !pattern.is_plane_wave()) return false;
    pattern.calibrate(inside_of({{}, grid_.cells()}));
    return !pattern.over(inside_of(box_of({})), limits_in(pattern, box_of({}))).is_rough();
  });
  const auto first_moving =
      std::stable_partition(patterns_.begin(), patterns_.end(), std::not_fn(&Pattern::uses_time));
  steady_patterns_ = first_moving - patterns_.begin();
  add_rules(false, steady_);
  add_rules(true, moving_);
}

bool NarrowCells::has_rules_at(double time) {
  if (std::exchange(time_, time) != time && steady_patterns_ < patterns_.size()) {
    moving_.clear();
    add_rules(true, moving_);
  }
  return !steady_.empty() || !moving_.empty();
}

void NarrowCells::for_each_rule(const Events& events, Index count, bool is_line,
                                const std::function<void(Index, std::span<const WeightedPlace>)>& use) {
  if (!has_rules_at(events.time)) return;
  const Rows places = events.places;
  const auto stays = [&](int axis, Index i) {
    return axis >= grid_.dimensions || places[axis][i] == places[axis][i - 1];
  };
  for (Index i = 0, end = 0; i < count; i = end) {
    for (end = is_line ? count : i + 1; end < count && stays(1, end) && stays(2, end);) ++end;
    const Line* line = line_through(places[1][i], places[2][i]);
    for (; line != nullptr && i < end; ++i) {
      if (const auto found = line->find(cell_at(0, places[0][i])); found != line->end()) use(i, found->second);
    }
  }
}

void NarrowCells::add_rules(bool moving, Lines& lines) {
  const std::span<Pattern> known = std::span(patterns_).first(moving ? patterns_.size() : steady_patterns_);
  const Box all{{}, grid_.cells()};
  std::vector<Cell> cells;
  for (Pattern& pattern : known.subspan(moving ? steady_patterns_ : 0)) {
    pattern.calibrate(inside_of(all));
    std::vector<Cell> rough;
    find_rough(pattern, all, rough);
    add_surroundings(pattern, rough);
    std::ranges::copy_if(rough, std::back_inserter(cells), [&](const Cell& cell) {
      return is_near(box_of(cell), ghosts_) && pattern.over(inside_of(box_of(cell)), {}).width() > 0.0;
    });
  }
  sort_uniquely(cells);
  for (const Cell& cell : cells) {
    try {
      QuadratureRule rule = quadrature_for(known, inside_of(box_of(cell)), cell_size_);
      if (rule.is_singular) continue;
      is_unsure_ = is_unsure_ || rule.is_unsure;
      if (!moving) compress_rule(rule.points, known, time_);
      const std::array key{cell[1], cell[2]};
      if (moving && !lines.contains(key) && steady_.contains(key)) lines[key] = steady_[key];
      lines[key][cell[0]] = std::move(rule.points);
    } catch (const Error&) {
      continue;  // A table need have values only at the nodes.
    }
  }
}

/// All ranks halve the same boxes, and each follows only those near its own cells.
void NarrowCells::find_rough(const Pattern& pattern, const Box& cells, std::vector<Cell>& found) const {
  if (!is_near(cells, ghosts_ + surroundings_)) return;
  if (!pattern.over(inside_of(cells), limits_in(pattern, cells)).is_rough()) return;
  if (cells.count() == 1) return found.push_back(cells.begin);
  const Cell size = cells.size();
  const auto axis = static_cast<int>(std::ranges::max_element(size) - size.begin());
  const Index middle = cells.begin[axis] + size[axis] / 2;
  find_rough(pattern, cells.with(axis, cells.begin[axis], middle), found);
  find_rough(pattern, cells.with(axis, middle, cells.end[axis]), found);
}

/// Values at cell centres give a Gaussian's total to 2 % down to a width of 0.7 cells, and this finds those under 2
/// cells. A side cuts their sum short, so there they must be smoother.
SmoothnessLimits NarrowCells::limits_in(const Pattern& pattern, const Box& cells) const {
  SmoothnessLimits limits{.argument = std::max(2.0, 1.0 * order_), .knots = 0.25, .share = 0.02};
  for (int axis = 0; order_ == 1 && axis < grid_.dimensions; ++axis) {
    const bool is_beside_side = cells.begin[axis] == 0 || cells.end[axis] == grid_.axes[axis].cells;
    if (is_beside_side && pattern.uses_axis(axis) && !wraps_smoothly(pattern, axis)) limits.argument = 0.7;
  }
  return limits;
}

/// Whether the axis is periodic and the pattern is too, judged at one place just beyond each end.
bool NarrowCells::wraps_smoothly(const Pattern& pattern, int axis) const {
  const Interval& interval = grid_.axes[axis].interval;
  if (!interval.periodic()) return false;
  const Region place = inside_of({{}, grid_.cells()}).shrunk_to(&Range::off_centre);
  const auto just_after = [&](double end) {
    const double x = end + Range{0.0, cell_size_[axis]}.off_centre();
    return pattern.over(place.with(axis, {x, x}), {}).middle();
  };
  const double first = just_after(interval.lower);
  return abs(just_after(interval.upper) - first) < 1e-6 * abs(first);
}

void NarrowCells::add_surroundings(const Pattern& pattern, std::vector<Cell>& cells) const {
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    if (!pattern.uses_axis(axis)) continue;
    const Index count = grid_.axes[axis].cells;
    for (const Cell& cell : std::exchange(cells, {})) {
      for (Index distance = -surroundings_; distance <= surroundings_; ++distance) {
        Cell neighbour = moved(cell, axis, distance);
        if (grid_.axes[axis].interval.periodic()) neighbour[axis] = wrapped_into(neighbour[axis], count);
        if (0 <= neighbour[axis] && neighbour[axis] < count) cells.push_back(neighbour);
      }
    }
    sort_uniquely(cells);
  }
}

const NarrowCells::Line* NarrowCells::line_through(double y, double z) const {
  const std::array key{cell_at(1, y), cell_at(2, z)};
  for (const Lines* lines : {&moving_, &steady_}) {
    if (const auto found = lines->find(key); found != lines->end()) return &found->second;
  }
  return nullptr;
}

Index NarrowCells::cell_at(int axis, double coordinate) const {
  if (axis >= grid_.dimensions) return 0;
  return static_cast<Index>(std::floor((coordinate - grid_.axes[axis].interval.lower) / cell_size_[axis]));
}

/// Whether some of the cells are within a distance of the rank's own, perhaps across a periodic side.
bool NarrowCells::is_near(const Box& cells, Index distance) const {
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    const GridAxis& along = grid_.axes[axis];
    const Index period = along.interval.periodic() ? along.cells : 0;
    if (std::ranges::none_of(std::array{-period, Index{0}, period}, [&](Index shift) {
          return cells.end[axis] + shift > along.first - distance &&
                 cells.begin[axis] + shift < along.first + along.owned + distance;
        }))
      return false;
  }
  return true;
}

/// The region of some cells. It stops just short of their faces, since a jump on a face belongs to neither cell.
Region NarrowCells::inside_of(const Box& cells) const {
  Region region{.time = {time_, time_}};
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    const GridAxis& along = grid_.axes[axis];
    region.place[axis] = {along.interval.place(static_cast<double>(cells.begin[axis]) + 1e-9, along.cells),
                          along.interval.place(static_cast<double>(cells.end[axis]) - 1e-9, along.cells)};
  }
  return region;
}

}  // namespace mdflux
