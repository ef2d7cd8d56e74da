#include "forcing/grid_source.hpp"

namespace mdflux {
namespace {

void scaled_copy(double factor, const double* from, Index count, double* to) {
  store_span(to, {0, count}, [=](Index i) { return factor * Pack::load(from + i); });
}

}  // namespace

GridSource::GridSource(const Problem& problem, const GhostPlaces& places, std::vector<PerAxis> nodes,
                       const Axes& balanced_walls, std::function<void()> complain)
    : equation_(problem.model->description()),
      places_(places),
      nodes_(std::move(nodes)),
      balanced_walls_(balanced_walls),
      complain_(std::move(complain)),
      source_(problem, places, std::ssize(nodes_)),
      variables_(problem.model->variables()),
      size_(equation_.size()) {}

void GridSource::evaluate(Series series, const Cell& corner, Span span, Rows result) {
  const Grid& grid = places_.grid();
  for (const Span run : grid.fluid(corner, span)) evaluate_run(series, corner, run, result);
  if (grid.solid) clear(result, size_ * std::ssize(nodes_), grid.solid->solid(corner, span));
}

void GridSource::evaluate_run(Series series, const Cell& corner, Span span, Rows result) {
  const Box& inside = places_.inside();
  const Index begin =
      inside.has_line(corner) ? std::clamp(inside.begin[0] - corner[0], span.begin, span.end) : span.end;
  const Index end = std::clamp(inside.end[0] - corner[0], begin, span.end);
  evaluate_part(series, corner, {span.begin, begin}, false, result);
  evaluate_part(series, corner, {begin, end}, true, result);
  evaluate_part(series, corner, {end, span.end}, false, result);
}

void GridSource::evaluate_part(Series series, const Cell& corner, Span span, bool is_inside, Rows result) {
  if (span.begin == span.end) return;
  try {
    return is_inside ? evaluate_inside(series, corner, span, result)
                     : evaluate_beyond(series, corner, span, result);
  } catch (const Error&) {
    // Some ghosts are never read and hold no state, so only the cell at fault may suffer.
    if (span.end - span.begin > 1) {
      for (Index i = span.begin; i < span.end; ++i) evaluate_part(series, corner, {i, i + 1}, is_inside, result);
      return;
    }
    for (Index row = 0; row < size_ * std::ssize(nodes_); ++row)
      result[row][span.begin] = is_inside ? std::nan("") : 0.0;
    if (places_.grid().owns(moved(corner, 0, span.begin))) complain_();
  }
}

void GridSource::evaluate_inside(Series series, const Cell& corner, Span span, Rows result) {
  const Index count = span.end - span.begin;
  const Index nodes = std::ssize(nodes_);
  const Rows places = coordinates_.with_room_for(nodes * count);
  for (int axis = 0; source_.depends_on_place() && axis < places_.grid().dimensions; ++axis) {
    const double* centres = places_.centres(axis) + corner[axis];
    for (Index node = 0; node < nodes; ++node) {
      const double offset = no_fma(0.5 * places_.grid().axes[axis].dx() * nodes_[node][axis]);
      for (Index i = 0; i < count; i += simd_width) {
        ((axis == 0 ? Pack::load(centres + span.begin + i) : Pack(*centres)) + offset)
            .store(places[axis] + node * count + i);
      }
    }
  }
  const bool is_ready = nodes == 1 && series.back().weight == 1.0;
  for (std::size_t k = 0; k < series.size(); ++k) gathered_[k] = series[k].rows.from_cell(span.begin);
  const SeriesRows q = is_ready ? SeriesRows(gathered_.data(), series.size()) : gather(series, span);
  const Rows to = result.from_cell(span.begin);
  for (Index node = 0; node < nodes; ++node) {
    for (Index v = variables_; v < size_; ++v) std::fill_n(to[node * size_ + v], count, 0.0);
  }
  if (nodes == 1) return source_.write_line(q, {places, time_, dt_}, count, dt_, to);
  const Rows source = source_.evaluate(q, {places, time_, dt_}, nodes * count, false);
  for (Index node = 0; node < nodes; ++node) {
    for (Index v = 0; v < variables_; ++v) scaled_copy(dt_, source[v] + node * count, count, to[node * size_ + v]);
  }
}

/// Behind a balanced wall, the mirror image of the source gains what the source on the wall has beyond its own
/// mirror image. That is twice the weight for gravity, and nothing for a force that is symmetric about the wall.
void GridSource::evaluate_beyond(Series series, const Cell& corner, Span span, Rows result) {
  bool is_balanced = false;
  ghosts_.clear();
  for (Index i = span.begin; i < span.end; ++i) {
    const auto& [cell, image] = ghosts_.emplace_back(moved(corner, 0, i), places_.image_of(moved(corner, 0, i)));
    for (int axis = 0; axis < max_dimensions; ++axis)
      is_balanced |= balanced_walls_[axis] && image.half[axis] < 0.0;
  }
  for (Index row = 0; row < std::ssize(nodes_) * size_; ++row)
    std::fill(result[row] + span.begin, result[row] + span.end, 0.0);
  add_beyond({.is_mirrored = false, .is_on_wall = true}, 1.0, series, span, result);
  if (!is_balanced || !source_.depends_on_place()) return;
  add_beyond({.is_mirrored = true, .is_on_wall = false}, 1.0, series, span, result);
  add_beyond({.is_mirrored = true, .is_on_wall = true}, -1.0, series, span, result);
}

/// A formula need not hold beyond a given side. It counts as zero where it does not, and tables are not asked
/// there. A ghost behind no balanced wall has only one view, and takes it only once.
void GridSource::add_beyond(View view, double weight, Series series, Span span, Rows result) {
  const Index count = span.end - span.begin;
  const Index nodes = std::ssize(nodes_);
  const Rows places = coordinates_.with_room_for(nodes * count);
  const Rows signs = signs_.with_room_for(count);
  const SeriesRows q = gather(series, span);
  for (Index i = 0; i < count; ++i) {
    auto [cell, image] = ghosts_[i];
    bool is_balanced = false;
    for (Index v = 0; v < size_; ++v) signs[v][i] = 1.0;
    for (int axis = 0; axis < max_dimensions; ++axis) {
      if (image.half[axis] >= 0.0) continue;
      is_balanced |= balanced_walls_[axis];
      for (Index v = 0; (view.is_mirrored || !balanced_walls_[axis]) && v < size_; ++v)
        signs[v][i] *= equation_.wall_signs[axis][v];
      if (view.is_on_wall && balanced_walls_[axis])
        std::tie(image.centre[axis], image.half[axis]) = std::pair(on_side(axis, cell[axis] < 0 ? 0 : 1), 0.0);
    }
    for (Index v = 0; view.is_mirrored && !is_balanced && v < size_; ++v) signs[v][i] = std::nan("");
    for (Index node = 0; node < nodes; ++node) {
      const Place place = source_.uses_tables() ? places_.clamped(image.at(nodes_[node])) : image.at(nodes_[node]);
      for (int axis = 0; axis < max_dimensions; ++axis) places[axis][node * count + i] = place[axis];
      for (const Rows& coefficient : q) {
        for (Index v = 0; v < size_; ++v) coefficient[v][node * count + i] *= signs[v][i] < 0.0 ? -1.0 : 1.0;
      }
    }
  }
  const Rows source = source_.evaluate(q, {places, time_, dt_}, nodes * count, false);
  for (Index node = 0; node < nodes; ++node) {
    for (Index v = 0; v < variables_; ++v) {
      for (Index i = 0; i < count; ++i) {
        const double value = no_fma(dt_ * signs[v][i] * source[v][node * count + i]);
        if (std::isfinite(value)) result[node * size_ + v][span.begin + i] += weight * value;
      }
    }
  }
}

/// The coordinate at which a side takes the source. A table may end at the centre of the last cell.
double GridSource::on_side(int axis, int side) const {
  const GridAxis& along = places_.grid().axes[axis];
  if (source_.uses_tables()) return along.x(side == 0 ? 0 : along.owned - 1);
  return along.interval.end(side);
}

void GridSource::evaluate_on_side(Rows states, Rows places, int axis, int side, Index count, Rows result) {
  std::fill_n(places[axis], count, on_side(axis, side));
  try {
    const Rows source = source_.evaluate({&states, 1}, {places, time_, dt_}, count, false);
    for (int v = 0; v < variables_; ++v) {
      for (Index i = 0; i < count; ++i) result[v][i] = std::isfinite(source[v][i]) ? source[v][i] : 0.0;
    }
  } catch (const Error&) {
    for (int v = 0; v < variables_; ++v) *result[v] = 0.0;
    for (Index i = 0; count > 1 && i < count; ++i)
      evaluate_on_side(states.from_cell(i), places.from_cell(i), axis, side, 1, result.from_cell(i));
  }
}

SeriesRows GridSource::gather(Series series, Span span) {
  const Index count = span.end - span.begin;
  const Rows states = states_.with_room_for(std::ssize(nodes_) * count);
  // Whole packs are faster to store. What runs over is overwritten by the next node, or falls in the padding.
  const Index in_whole_packs = (count + simd_width - 1) / simd_width * simd_width;
  for (Index k = 0; k < std::ssize(series); ++k) {
    gathered_[k] = states.from_row(k * size_);
    for (Index node = 0; source_.depends_on_state() && node < std::ssize(nodes_); ++node) {
      for (Index v = 0; v < size_; ++v) {
        scaled_copy(series[k].weight, series[k].rows[node * size_ + v] + span.begin, in_whole_packs,
                    gathered_[k][v] + node * count);
      }
    }
  }
  return {gathered_.data(), series.size()};
}

}  // namespace mdflux
