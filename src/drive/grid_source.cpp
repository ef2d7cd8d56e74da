#include "drive/grid_source.hpp"

namespace mdflux {
namespace {

void scaled_copy(double factor, const double* from, Index count, double* to) {
  store_span(to, {0, count}, [=](Index i) { return factor * Pack::load(from + i); });
}

}  // namespace

GridSource::GridSource(const Problem& problem, const GhostPlaces& places, std::vector<PerAxis> nodes,
                       std::function<void()> complain)
    : model_(*problem.model),
      places_(places),
      nodes_(std::move(nodes)),
      complain_(std::move(complain)),
      source_(problem, problem.domain.cell_size(places.grid().cells())),
      size_(model_.description().size()) {
  source_.average_where_narrow(places, std::ssize(nodes_));
}

void GridSource::evaluate(Series series, const Cell& corner, Span span, Rows result) {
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
    const Box owned = places_.grid().owned();
    if (const Index i = corner[0] + span.begin; owned.has_line(corner) && 0 <= i && i < owned.end[0]) complain_();
  }
}

void GridSource::evaluate_inside(Series series, const Cell& corner, Span span, Rows result) {
  const Index count = span.end - span.begin;
  const Index nodes = std::ssize(nodes_);
  const Rows places = coordinates_.with_room_for(nodes * count);
  for (int axis = 0; source_.depends_on_place() && axis < places_.grid().dimensions; ++axis) {
    const double* centres = places_.centres(axis) + corner[axis];
    for (Index node = 0; node < nodes; ++node) {
      const double offset = rounded(0.5 * places_.grid().axes[axis].dx() * nodes_[node][axis]);
      for (Index i = 0; i < count; i += simd_width) {
        ((axis == 0 ? Pack::load(centres + span.begin + i) : Pack(*centres)) + offset)
            .store(places[axis] + node * count + i);
      }
    }
  }
  const bool is_ready = nodes == 1 && series.back().weight == 1.0;
  for (std::size_t k = 0; k < series.size(); ++k) gathered_[k] = series[k].rows.from_cell(span.begin);
  const SeriesRows q = is_ready ? SeriesRows(gathered_.data(), series.size()) : gather(series, span);
  const Rows source = source_.evaluate(q, {places, time_, dt_}, nodes * count, nodes == 1);
  for (Index node = 0; node < nodes; ++node) {
    for (Index v = 0; v < size_; ++v) {
      double* to = result[node * size_ + v] + span.begin;
      if (v >= model_.variables()) std::fill_n(to, count, 0.0);
      if (v < model_.variables()) scaled_copy(dt_, source[v] + node * count, count, to);
    }
  }
}

/// A formula need not hold beyond a given side. It counts as zero where it does not, and tables are not asked
/// there.
void GridSource::evaluate_beyond(Series series, const Cell& corner, Span span, Rows result) {
  const Index count = span.end - span.begin;
  const Index nodes = std::ssize(nodes_);
  const Rows places = coordinates_.with_room_for(nodes * count);
  const Rows signs = signs_.with_room_for(count);
  const SeriesRows q = gather(series, span);
  for (Index i = 0; i < count; ++i) {
    const GhostPlaces::Image image = places_.image_of(moved(corner, 0, span.begin + i));
    for (Index v = 0; v < size_; ++v) signs[v][i] = 1.0;
    for (int axis = 0; axis < max_dimensions; ++axis) {
      for (Index v = 0; image.half[axis] < 0.0 && v < size_; ++v)
        signs[v][i] *= model_.description().wall_signs[axis][v];
    }
    for (Index node = 0; node < nodes; ++node) {
      const Place place = source_.uses_tables() ? places_.clamped(image.at(nodes_[node])) : image.at(nodes_[node]);
      for (int axis = 0; axis < max_dimensions; ++axis) places[axis][node * count + i] = place[axis];
      for (const Rows& coefficient : q) {
        for (Index v = 0; v < size_; ++v) coefficient[v][node * count + i] *= signs[v][i];
      }
    }
  }
  const Rows source = source_.evaluate(q, {places, time_, dt_}, nodes * count, false);
  for (Index row = 0; row < nodes * size_; ++row) {
    const Index v = row % size_;
    for (Index i = 0; i < count; ++i) {
      const double value = v < model_.variables() ? source[v][row / size_ * count + i] : 0.0;
      result[row][span.begin + i] = std::isfinite(value) ? dt_ * signs[v][i] * value : 0.0;
    }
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
