// A stage of the finite-difference scheme. The kernel takes each line of the sweep through its terms, one time
// derivative after another, and then sums the flux, limits it and updates the cells.
#pragma once

#include <tuple>

#include "mdflux/stage/occupancy.hpp"
#include "mdflux/stage/sums.hpp"
#include "mdflux/weno/seam.hpp"
#include "mdflux/weno/term.hpp"

namespace mdflux::weno {

template <class Eq, template <class> class... Listed>
class KernelOf final : public mdflux::Kernel {
  template <template <class> class T>
  using Used = std::conditional_t<T<Eq>::applies, T<Eq>, Term<Eq>>;

 public:
  static StageStencil stencil(const Eq& eq, const Settings& settings) {
    StageStencil all = stencil_of_terms(eq, settings);
    const int rim = Workspace<Eq>::rim_for(settings);
    all.flux = {all.flux.width + rim, all.flux.axes + rim};
    return all;
  }

  KernelOf(const Eq& eq, const Settings& settings, const Scales& scales, bool keep_positive)
      : work_{eq, settings, scales, stencil_of_terms(eq, settings)},
        terms_(Used<Listed>(work_)...),
        update_(eq, work_.places, work_.passengers.get(), scales, sweep_, keep_positive) {
    for_each_term([&](auto& term) {
      reads_series_ |= term.reads_series;
      reads_changes_ |= term.reads_series || term.reads_changes;
      reads_input_behind_ |= term.reads_series || term.reads_input_behind;
    });
    for (Slots& states : work_.near_series)
      states = {scratch_.allocate(settings.has_solids ? slots::count(D) * rows_ : 0), rows_};
    make_rings(1);
  }

  StageReport run(const StageTask& task) override {
    update_.begin_stage();
    changes_cells_ = false;
    for_each_term([&](auto& term) { changes_cells_ |= task.derivatives > 0 && term.changes_cells(task); });
    // With time derivatives, the update trails coefficient 0 by more than that reads behind.
    const bool trails = task.derivatives > 1 && work_.stencil.derivative.width >= work_.stencil.flux.width;
    work_.keeps_input = reads_series_ || (reads_input_behind_ && !trails);
    work_.stores_series = D > 1 || changes_cells_ || reads_changes_;
    if (task.derivatives > work_.derivatives) make_rings(task.derivatives);
    const int later = std::max(task.derivatives, 1) - 1;
    // A seam keeps only the flux, and no product.
    seam_.begin_stage(D == 3 && !Along<Eq>::has_product ? work_.stencil.derivative.width * later + work_.rim : 0);
    const Sweep::Work work{work_.reach(later + 1), [&](const Cell& line) { take_in(line); },
                           [&] { seam_.begin_tile(); }};
    if (D == 2 && rests_where_empty<Eq> && occupancy_.may_pass_over_cells(task)) {
      sweep_.run(task, work, occupancy_.boxes_to_update(task));
      occupancy_.finish_the_rest(task);
    } else {
      sweep_.run(task, work);
    }
    StageReport report = update_.report();
    for_each_term([&](auto& term) { term.end_stage(report); });
    return report;
  }

  [[nodiscard]] Cell largest_tile() const override { return sweep_.largest_tile(); }

 private:
  static constexpr int D = dimensions_of<Eq>;
  static constexpr int streamed = D - 1;
  static constexpr std::size_t evolving = evolving_of<Eq>;

  static StageStencil stencil_of_terms(const Eq& eq, const Settings& settings) {
    return ((Used<Listed>::is_on(eq, settings) ? Used<Listed>::stencil(eq, settings) : StageStencil{}) | ...);
  }

  template <class Call>
  void for_each_term(Call call) {
    std::apply([&](auto&... terms) { ((terms.is_on(work_.eq, work_.settings) ? call(terms) : void()), ...); },
               terms_);
  }

  void make_rings(int derivatives) {
    work_.derivatives = derivatives;
    const auto [flux, derivative] = work_.stencil;
    const int behind = std::max(flux.width, derivative.width);
    for (int m = 0; m < derivatives; ++m) {
      const int later = derivatives - 1 - m;
      const int ahead = m == 0 ? flux.width : derivative.width;
      const int near_solids = work_.settings.has_solids ? derivative.width - 1 : 0;
      const int kept = ahead + (reads_series_ || m == 0 ? behind : near_solids);
      if (m > 0 || reads_input_behind_ || work_.settings.has_solids)
        work_.series[m] = work_.ring_around(rows_, kept, later).aligned_at(work_.first_column(m - 1));
      change_[m] = work_.ring_for_update(0, 0, later);
      for (int axis = 0; axis < D; ++axis) {
        // A cell's lower face must last until its upper one is known, unless only the modified flux needs it.
        const bool is_paired = later == 0 && Along<Eq>::has_stiff_source;
        work_.flux[m][axis] = work_.ring(rows_, axis, is_paired ? 1 : 0, later).aligned_at(work_.first_column(m));
      }
    }
    for (int axis = 0; axis < D; ++axis)
      modified_flux_[axis] = work_.ring_for_update(axis, 1).aligned_at(-work_.rim);
    base_ = work_.ring_around(rows_, 1 + work_.rim).aligned_at(-work_.rim);
    for_each_term([](auto& term) { term.make_rings(); });
  }

  /// Takes each coefficient as far as it can go, now that the sweep has reached this line.
  void take_in(Cell line) {
    const StageTask& task = sweep_.task();
    const int last = std::max(task.derivatives, 1) - 1;
    const int reach = work_.reach(last + 1);
    if (task.derivatives > 0) keep_input(line, {-reach, sweep_.tile().end[0] + reach});
    for (int axis = 1; axis < D; ++axis) line[axis] -= work_.stencil.flux.width;
    list_prefetches(line, last);
    mix_base_ahead(work_.trailing(line, last));
    if (task.derivatives > 0) find_coefficient<0>(line);
    if (task.derivatives > 1) find_coefficient<1>(work_.trailing(line, 1));
    if (task.derivatives > 2) find_coefficient<2>(work_.trailing(line, 2));
    if (task.derivatives > 3) find_coefficient<3>(work_.trailing(line, 3));
    if (task.derivatives > 0 && work_.passengers) limit_passengers(work_.trailing(line, last));
    update_cells(work_.trailing(line, last) - work_.lag_of_update());
  }

  /// Copies as much of a line as will be read once it may have been overwritten.
  void keep_input(const Cell& line, Span span) {
    const StageTask& task = sweep_.task();
    if (!work_.keeps_input && task.solids == nullptr) return;
    if (!work_.keeps_input) span = task.solids->wider_vicinity().within(sweep_.on_rank(line), span);
    if (span.begin < span.end) copy(sweep_.at(task.input, line), rows_, span, work_.series[0].at(line));
  }

  void list_prefetches(const Cell& line, int last) {
    const Cell next = D == 1 ? Cell{sweep_.tile().end[0]} : moved(line, 1, 1);
    work_.prefetcher.clear();
    work_.prefetcher.add_arrays(sweep_, rows_, D, changes_cells_,
                                D == 1 ? next : moved(next, streamed, work_.stencil.flux.width),
                                work_.trailing(next, last));
  }

  /// Finds coefficient m of the flux on the faces that complete a line's cells, and then the state's next one in
  /// them.
  template <int m>
  void find_coefficient(const Cell& line) {
    const Box cells = work_.cells(m);
    const bool has_seam = m == 0 && D == 3 && seam_.is_on();
    const Box anew = has_seam ? cells.with(1, seam_.first_new_line(), cells.end[1]) : cells;
    for (int axis = 0; axis < D; ++axis) {
      for_each_term([&](auto& term) { term.template look_ahead<m>(axis, line, anew); });
      if_line_in_box(cells.grown_along(axis, 0, 1), line, axis, 1, [&](const Cell& at, Span span) {
        const Strip<D> flux = work_.flux[m][axis].at(at);
        if (at[1] < anew.begin[1]) {
          seam_.recall(axis, at, span, flux);
        } else {
          find_flux<m>(axis, at, span, flux);
        }
        if (has_seam) seam_.keep(axis, at, span, flux);
        if (m + 1 == sweep_.task().derivatives) finish_faces(axis, at, span);
      });
    }
    if (!cells.has_line(line)) return;
    const Span span{cells.begin[0], cells.end[0]};
    const Strip<D> change = changes_cells_ ? change_[m].at(line) : Strip<D>{};
    for_each_term([&, is_first = true](auto& term) mutable {
      if (term.changes_cells(sweep_.task()))
        term.template add_change<m>(line, span, change, std::exchange(is_first, false));
    });
    if constexpr (m + 1 < max_derivatives) {
      if (m + 1 == sweep_.task().derivatives || !work_.stores_series) return;
      next_coefficient(work_.faces_of(work_.flux[m], line), sweep_.task().lambda, change, 1.0 / (m + 1), variables_,
                       span, work_.series[m + 1].at(line));
    }
  }

  /// A term may write up to a pack beyond its faces, so the runs go in order, and the other faces come last.
  template <int m>
  void find_flux(int axis, const Cell& line, Span span, Strip<D> flux) {
    for (const Span run : solids_.clear_faces(axis, line, span)) {
      LineOfFaces<D> faces{axis, line, run, run, flux};
      for_each_term([&](auto& term) { term.claim(faces); });
      for_each_term([&](auto& term) { term.template add_flux<m>(faces); });
    }
    if constexpr (D > 1) {
      if (solids_.are_near(line, span)) find_flux_at_solids<m>(axis, line, span, flux);
    }
    sides_.constrain(m, {axis, line, span, flux, work_.places.order(axis)});
  }

  template <int m>
  [[gnu::noinline]] void find_flux_at_solids(int axis, const Cell& line, Span span, Strip<D> flux) {
    clear(flux, variables_, solids_.closed_faces(axis, line, span));
    const NearFaces faces(sweep_, axis, line, span);
    if (faces.empty()) return;
    unsigned wanted = slots::within(m == 0 ? upwind_width : work_.stencil.derivative.width);
    if (m == 0 && work_.settings.splitting == Splitting::local) wanted |= slots::all_beside(D);
    for (int k = 0; k <= m; ++k) {
      faces.pack_slots(
          wanted, [&](const Cell& cell) { return work_.series[k].rows_at(cell); }, work_.near_series[k]);
      faces.mirror(wanted, work_.near_series[k]);
    }
    if (m == 0) faces.add_slopes(work_.near_series[0]);
    for_each_term([&](auto& term) { term.template add_near_flux<m>(faces, near_flux_); });
    faces.unpack(near_flux_, variables_, flux);
    solids_.keep_out({axis, line, span, flux, work_.places.order(axis)});
  }

  [[gnu::flatten, gnu::noinline]] static void next_coefficient(CellFaces<D> flux, PerAxis lambda, Strip<D> change,
                                                               double share, int variables, Span span,
                                                               Strip<D> series) {
    const PerAxis factor = share * lambda;
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const StateOf<Eq> inflow = net_inflow<Eq>(flux, factor, i);
      store_leading<evolving>(
          series, i,
          change.data != nullptr ? inflow + share * load_leading<evolving, size_of<Eq>>(change, i) : inflow);
    }
    for (Index row = evolving; row < variables; ++row) {
      for (Index i = span.begin; i < span.end; i += simd_width) {
        const Pack inflow = net_inflow<D>(flux, factor, row, i);
        (change.data != nullptr ? inflow + share * Pack::load(change[row] + i) : inflow).store(series[row] + i);
      }
    }
  }

  [[nodiscard]] Rows base(const Cell& line) const { return sums_.known_base(line, base_.at(line)); }

  /// The limiter reads the base on both sides of the faces that complete this line's cells.
  void mix_base_ahead(const Cell& line) {
    if_line_in_box(sweep_.tile().grown(D, 1 + work_.rim), D == 3 ? moved(line, 1, 1) : line, streamed, 1,
                   [&](const Cell& at, Span span) { sums_.base(at, rows_, span, base_.at(at)); });
  }

  /// Sums and limits F̃ on faces, as soon as they have their last coefficient.
  void finish_faces(int axis, const Cell& line, Span span) {
    const Strip<D> flux = modified_flux_[axis].at(line);
    Sums::Series series;
    for (int m = 0; m < sweep_.task().derivatives; ++m) series[m] = work_.flux[m][axis].at(line);
    sums_.add_series(series, variables_, line, span, axis * rows_, flux);
    update_.limit_fluxes(axis, line, span, base(moved(line, axis, -1)), base(line), flux);
    if (!work_.passengers) update_.tally_fluxes(axis, line, span, flux);
  }

  /// This line's cells now have all their faces. That settles the faces which complete the cells to be updated.
  void limit_passengers(const Cell& line) {
    if_line_in_box(sweep_.tile().grown(D, work_.rim), line, 0, 0, [&](const Cell& at, Span span) {
      Passengers::Faces faces;
      for (int axis = 0; axis < D; ++axis)
        faces[axis] = {modified_flux_[axis].at(at), modified_flux_[axis].at(moved(at, axis, 1))};
      work_.passengers->weigh_cells(at, span, base(at), faces, changes_cells_ ? change_[0].at(at) : Rows{});
    });
    for (int axis = 0; axis < D; ++axis) {
      if_line_in_box(sweep_.tile().grown_along(axis, 0, 1), line - work_.lag_of_update(), axis, 1,
                     [&](const Cell& at, Span span) {
                       work_.passengers->limit_flux(axis, at, span, modified_flux_[axis].at(at));
                       update_.tally_fluxes(axis, at, span, modified_flux_[axis].at(at));
                     });
    }
  }

  void update_cells(const Cell& line) {
    const Box cells = sweep_.tile();
    Sums::Series series;
    if (!cells.has_line(line)) return;
    const Span span{0, cells.end[0]};
    if (sweep_.task().derivatives == 0) {
      copy(base(line), rows_, span, output_);
    } else {
      update_.advance(line, base(line), work_.faces_of(modified_flux_, line), span, output_);
    }
    // A mean of several states would round the coefficients.
    if (HasCoefficients<Eq> && sweep_.task().output_is_state)
      copy(sweep_.at(sweep_.task().input, line).from_row(variables_), rows_ - variables_, span,
           output_.from_row(variables_));
    if (changes_cells_) {
      for (int m = 0; m < sweep_.task().derivatives; ++m) series[m] = change_[m].at(line);
      sums_.add_series(series, variables_, line, span, D * rows_, summed_change_);
      update_.add_change(line, span, summed_change_, output_);
    }
    update_.inspect(line, output_);
    for (const Span run : solids_.fluid(line, span)) {
      if (sweep_.task().output_is_state) for_each_term([&](auto& term) { term.inspect(run, output_); });
    }
    sweep_.write(output_, rows_, line, span, sweep_.task().output);
  }

  Workspace<Eq> work_;
  Sweep& sweep_ = work_.sweep;
  int rows_ = static_cast<int>(work_.places.rows());
  int variables_ = work_.places.variables();  // The other rows of a flux or a change stay zero.
  std::tuple<Used<Listed>...> terms_;
  bool reads_series_ = false, reads_changes_ = false, reads_input_behind_ = false;  // As any term does.
  bool changes_cells_ = false;
  Sums sums_{sweep_, rows_};
  Seam seam_{sweep_, variables_};
  Occupancy occupancy_{rows_, variables_, work_.rim};
  SideFaces sides_{sweep_, variables_};
  TileSolids solids_{sweep_};
  Update<Eq> update_;
  std::array<Ring<D>, max_derivatives> change_;  // The coefficients of the change that is no divergence.
  std::array<Ring<D>, D> modified_flux_;
  Ring<D> base_;
  Scratch<D> scratch_;
  Strip<D> summed_change_ = scratch_.allocate(rows_);
  Strip<D> near_flux_ = scratch_.allocate(rows_);
  Strip<D> output_ = scratch_.allocate(rows_);
};

}  // namespace mdflux::weno
