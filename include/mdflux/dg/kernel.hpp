// A stage of the paper's multiderivative discontinuous Galerkin method.
//
// A cell's mean is updated from the mean fluxes through its faces, just as a WENO cell is, and its other modes from
// the weak form. The update trails the sweep by one plane, and the limiter, which compares updated cells, by two.
#pragma once

#include "mdflux/dg/limiter.hpp"
#include "mdflux/dg/nonconvex.hpp"
#include "mdflux/dg/scaling.hpp"
#include "mdflux/dg/troubled_cells.hpp"
#include "mdflux/dg/weak_form.hpp"
#include "mdflux/stage/sums.hpp"
#include "mdflux/stage/update.hpp"

namespace mdflux::dg {

template <class Eq>
class Kernel final : public mdflux::Kernel {
 public:
  Kernel(const Eq& eq, Settings settings, Scales scales, bool keep_positive)
      : eq_(eq),
        settings_(std::move(settings)),
        scales_(std::move(scales)),
        update_(eq, places_, passengers_.get(), scales_, sweep_, keep_positive, rim_ > 0) {}

  StageReport run(const StageTask& task) override {
    update_.begin_stage();
    make_room(task);
    const auto take_in = [&](const Cell& line) {
      const Box updated = sweep_.tile().grown(D, rim_);
      const Span span{-1, sweep_.tile().end[0] + 1};
      hooks_.note_input(line, sweep_.at(task.input, line), span, solids_.solid(line, span));
      if (task.derivatives > 0) weak_form_->add_line(updated, line);
      advance(updated, behind(line, 1));
      if (sweep_.tile().has_line(behind(line, 1 + rim_))) finish(behind(line, 1 + rim_));
    };
    sweep_.run(task, {reach_, take_in});
    return update_.report();
  }

  [[nodiscard]] Cell largest_tile() const override { return sweep_.largest_tile(); }

 private:
  static constexpr int D = dimensions_of<Eq>;

  static Cell behind(const Cell& line, int planes) { return D == 1 ? line : moved(line, D - 1, -planes); }

  template <class LineAt>
  static std::array<Rows, 3> neighbours(const Cell& line, int axis, LineAt at) {
    return {at(moved(line, axis, -1)), at(line), at(moved(line, axis, 1))};
  }

  /// The rings are large, so they grow only as far as the stages need.
  void make_room(const StageTask& task) {
    Cell tile = tile_;
    for (int axis = 0; axis < 2; ++axis)
      tile[axis] = std::max(tile[axis], std::min(task.updated.size()[axis], tiling_.most[axis]));
    if (tile == tile_ && task.derivatives <= derivatives_) return;
    tile_ = tile;
    derivatives_ = std::max(derivatives_, task.derivatives);
    const Index lines = tile[1] + 2 * Index{reach_};
    const Index stride = Tiling::stride(tile[0]);
    weak_form_.emplace(eq_, places_, passengers_.get(), settings_, scales_, *basis_, sweep_, tiling_, derivatives_,
                       tile);
    for (int axis = 0; axis < D; ++axis) mean_flux_[axis] = {size_, moved({}, axis, 1), lines};
    unlimited_ = {rows_ + 1, moved({}, D - 1, Index{2} * rim_), lines, stride};
    limited_ = {(task.solids != nullptr ? 1 + 2 * Index{D} : 1) * rows_, {}, 1, stride};
  }

  /// Sums and limits the mean flux on the upper faces of a line's cells, and gives those cells their new modes.
  void advance(const Box& cells, const Cell& line) {
    const StageTask& task = sweep_.task();
    CellFaces<D> faces;
    for (int axis = 0; axis < D; ++axis) {
      if_line_in_box(cells.grown_along(axis, 0, 1), line, axis, 1, [&](const Cell& at, Span span) {
        Sums::Series series;
        for (int m = 0; m < task.derivatives; ++m) series[m] = weak_form_->mean_flux(m, axis, at);
        sums_.add_series(series, size_, at, span, axis * size_, mean_flux_[axis].at(at));
        update_.limit_fluxes(axis, at, span, sums_.base(moved(at, axis, -1), size_, span, means_),
                             sums_.base(at, size_, span, means_.from_row(size_)), mean_flux_[axis].at(at));
        update_.tally_fluxes(axis, at, span, mean_flux_[axis].at(at));
      });
      faces[axis] = mean_flux_[axis].template neighbours<2>(line, axis, 0);
    }
    if (!cells.has_line(line)) return;

    const Span span{cells.begin[0], cells.end[0]};
    const Rows modes = unlimited_.rows_at(line);
    update_.advance(line, sums_.base(line, size_, span, means_.from_row(size_)), faces, span, means_);
    if (task.derivatives > 0 && weak_form_->has_cell_terms()) {
      Sums::Series series;
      for (int m = 0; m < task.derivatives; ++m) series[m] = weak_form_->mean_cell_term(m, line, span);
      sums_.add_series(series, size_, line, span, (D - 1) * size_ + rows_, means_.from_row(size_));
      update_.add_change(line, span, means_.from_row(size_), means_);
    }
    copy(means_, size_, span, modes);
    tiling_.for_each_chunk(span, [&](Span chunk) {
      Sums::Series series;
      for (int m = 0; m < task.derivatives; ++m) {
        basis_->to_modes(weak_form_->change(m, line), chunk, weak_form_->change(m, line));
        series[m] = weak_form_->change(m, line).from_row(size_);
      }
      sums_.add_series(series, rows_ - size_, line, chunk, D * size_, modes.from_row(size_), size_);
    });
    clear(modes.from_row(size_), rows_ - size_, solids_.solid(line, span));
    if (guards_entropy_) mark_doubtful_shocks(line);
  }

  /// The marks go in a row of their own after the modes.
  void mark_doubtful_shocks(const Cell& line) {
    if (!sweep_.tile().has_line(line)) return;
    const Index count = sweep_.tile().end[0];
    double* marks = unlimited_.rows_at(line)[rows_];
    std::fill_n(marks, count, 0.0);
    for (int axis = 0; axis < D; ++axis) {
      const auto input = neighbours(line, axis, [&](const Cell& at) { return sweep_.at(sweep_.task().input, at); });
      mark_jumps_across_inflections(scales_.inflections[axis], *basis_, axis, input, count, means_, marks);
    }
  }

  void limit(const Cell& line, Index count, Rows modes) {
    std::array<std::array<Rows, 3>, D> cells;
    for (int axis = 0, step = 1; axis < D; ++axis, step *= settings_.order) {
      const auto [before, own, after] =
          neighbours(line, axis, [&](const Cell& at) { return unlimited_.rows_at(at); });
      const auto mirrored = [&](int side, const std::array<Rows, 2>& pair) {
        return solids_.mirrored(axis, moved(line, axis, side), {0, count}, pair, side,
                                {basis_->nodes(), step, settings_.order},
                                modes.from_row(Index{1 + 2 * axis + side} * rows_));
      };
      cells[axis] = {mirrored(0, {before, own}), own, mirrored(1, {own, after})};
    }
    if (settings_.limiter == Limiter::troubled)
      mark_troubled(eq_, places_, settings_.order, scales_, cells, count, to_limit_);
    copy(unlimited_.rows_at(line), rows_, {0, count}, modes);
    for (int axis = 0; axis < D; ++axis)
      limit_moments(eq_, places_, axis, settings_.order, scales_, cells[axis], count, to_limit_, modes);
  }

  /// Limits, inspects and writes a line of the tile.
  void finish(const Cell& line) {
    const Index count = sweep_.tile().end[0];
    const Rows unlimited = unlimited_.rows_at(line);
    const Rows modes = rim_ > 0 ? limited_.rows_at({}) : unlimited;
    if (passengers_) passengers_->note_unlimited(unlimited, count);
    if (rim_ > 0) limit(line, count, modes);
    if (guards_entropy_) flatten_marked(unlimited[rows_], basis_->nodes(), count, modes);
    if constexpr (HasCoefficients<Eq>) {
      if (const Block& unscaled = sweep_.task().coefficients)
        scaling_.restore(line, sweep_.at(unscaled, line), count, modes);
    }
    if (update_.limits()) update_.count_limited(scaling_.apply(modes, count, sweep_.counted(line)));
    if (passengers_) passengers_->limit_modes(modes, count);

    update_.inspect(line, modes);
    for (int axis = 0; axis < D; ++axis) {
      basis_->to_face_means(axis, modes, {0, count}, means_);
      for (const Index side : {0, 1}) update_.inspect(line, means_.from_row(side * Index{size_}));
    }
    sweep_.write(modes, rows_, line, {0, count}, sweep_.task().output);
  }

  Eq eq_;
  Settings settings_;
  Scales scales_;
  int reach_ = stencil(settings_).reach(1);
  int rim_ = reach_ - 1;  // The cells beyond a tile that are updated too, for the limiter to look at.
  bool guards_entropy_ = rim_ > 0 && !std::ranges::all_of(scales_.inflections, &Inflections::empty);
  RowPlaces<Eq> places_{settings_.passengers.count};
  int size_ = static_cast<int>(places_.rows());  // Of one mode.
  std::unique_ptr<Basis> basis_ = Basis::create(settings_.order, D, size_);
  int rows_ = basis_->nodes() * size_;
  Tiling tiling_{D, rows_};
  Sweep sweep_{D, tiling_.most};
  TileSolids solids_{sweep_};
  Sums sums_{sweep_, rows_};
  std::unique_ptr<Passengers> passengers_ = settings_.passengers.count > 0 ? settings_.passengers.make(sweep_)
                                                                           : nullptr;
  Update<Eq> update_;
  Hooks<Eq> hooks_{eq_, places_, *basis_, tiling_.most[1] + 2 * Index{reach_}};
  Scaling<Eq> scaling_{eq_, places_, update_.positivity(0), hooks_, *basis_, tiling_};
  std::vector<Mask> to_limit_ = std::vector<Mask>(Strip<D>::stride / simd_width, !Mask{});

  Cell tile_{};
  int derivatives_ = 0;
  std::optional<WeakForm<Eq>> weak_form_;
  std::array<Ring<D>, D> mean_flux_;
  Ring<D> unlimited_;
  Ring<D> limited_;  // With solids it also has room for a line's neighbours, mirrored.
  Scratch<D> scratch_;
  Strip<D> means_ = scratch_.allocate(std::max(2 * size_, 6));
};

}  // namespace mdflux::dg
