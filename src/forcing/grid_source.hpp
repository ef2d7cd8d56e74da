#pragma once

#include "forcing/point_source.hpp"
#include "grid/ghost_places.hpp"
#include "support/error.hpp"

namespace mdflux {

/// The source in a rank's cells and ghosts. Beyond a wall it is the mirror image, as the ghosts are. Where those
/// continue a balance, the force at the wall keeps its direction.
class GridSource final : public Source {
 public:
  using Axes = std::array<bool, max_dimensions>;

  /// `complain` is called while the Error of an owned cell is being handled. That cell gets NaN, so the stage
  /// fails.
  GridSource(const Problem& problem, const GhostPlaces& places, std::vector<PerAxis> nodes,
             const Axes& balanced_walls, std::function<void()> complain);

  void set_time(double time, double dt) { std::tie(time_, dt_) = std::pair(time, dt); }
  [[nodiscard]] PointSource& at_points() { return source_; }

  void evaluate(std::span<const WeightedRows> series, const Cell& corner, Span span, Rows result) override;

  /// As Forcing::source_on_side. It may move the places.
  void evaluate_on_side(Rows states, Rows places, int axis, int side, Index count, Rows result);

 private:
  using Series = std::span<const WeightedRows>;

  /// How a ghost evaluates the source: whether balanced walls mirror it, and whether it is taken on those walls.
  struct View {
    bool is_mirrored;
    bool is_on_wall;
  };

  void evaluate_run(Series series, const Cell& corner, Span span, Rows result);
  void evaluate_part(Series series, const Cell& corner, Span span, bool is_inside, Rows result);
  void evaluate_inside(Series series, const Cell& corner, Span span, Rows result);
  void evaluate_beyond(Series series, const Cell& corner, Span span, Rows result);
  void add_beyond(View view, double weight, Series series, Span span, Rows result);
  [[nodiscard]] double on_side(int axis, int side) const;
  SeriesRows gather(Series series, Span span);

  const Description& equation_;
  const GhostPlaces& places_;
  std::vector<PerAxis> nodes_;
  Axes balanced_walls_;
  std::function<void()> complain_;
  PointSource source_;
  Index variables_;
  Index size_;  // Of a state, which may have coefficients too.
  double time_ = 0.0;
  double dt_ = 0.0;

  // The points of a part of a line, node after node.
  RowBuffer states_{max_derivatives * size_};
  RowBuffer coordinates_{max_dimensions};
  RowBuffer signs_{size_};
  std::vector<std::pair<Cell, GhostPlaces::Image>> ghosts_;
  std::array<Rows, max_derivatives> gathered_{};
};

}  // namespace mdflux
