// A stage of characteristic finite-difference WENO5, with the flux's time derivatives by centred differences.
//
// Term 0 of the flux's series in t/Δt is the WENO flux. The divergence of term m − 1 gives the state's coefficient
// m, Taylor arithmetic turns that into the flux's in each cell, and the paper's centred formula takes it to the
// faces as term m. That formula reads two cells ahead, so each term trails the one before by two planes of the
// sweep.
#pragma once

#include "mdflux/stage/sums.hpp"
#include "mdflux/stage/update.hpp"
#include "mdflux/weno/products.hpp"

namespace mdflux::weno {

template <class Eq>
class Kernel final : public mdflux::Kernel {
 public:
  Kernel(const Eq& eq, const Settings& settings, const Scales& scales, bool keep_positive)
      : eq_(eq), update_(eq, scales, sweep_, keep_positive), h_correction_(eq, settings, sweep_, lines_in_a_plane) {
    for (int axis = 0; axis < D; ++axis) {
      weno_.emplace_back(eq, axis, settings, scales, sweep_, prefetcher_, h_correction_);
      flux_[axis] = ring(axis, 1, 0);
    }
    if constexpr (has_product) products_.emplace(eq, series_, update_.velocity_bound());
  }

  StageReport run(const StageTask& task) override {
    update_.begin_stage();
    has_cell_terms_ = task.derivatives > 0 && (has_product || task.source != nullptr);
    const int terms = std::max(task.derivatives, 1);
    if (task.derivatives > terms_with_rings_) make_rings(terms);
    sweep_.run(task, reach(terms), [&](Cell line) {
      if (has_product && has_cell_terms_) {
        copy(sweep_.at(task.input, line), n, {-reach(terms), sweep_.tile().end[0] + reach(terms)},
             series_[0].at(line));
      }
      for (int axis = 1; axis < D; ++axis) line[axis] -= reach(1);
      look_ahead(line, terms);
      if (task.derivatives > 0) find_term<0>(line);
      if (task.derivatives > 1) find_term<1>(trailing(line, 1));
      if (task.derivatives > 2) find_term<2>(trailing(line, 2));
      if (task.derivatives > 3) find_term<3>(trailing(line, 3));
      finish(trailing(line, terms - 1));
    });
    return update_.report();
  }

 private:
  static constexpr int D = dimensions_of<Eq>;
  static constexpr int streamed = D - 1;
  static constexpr std::size_t n = size_of<Eq>;
  static constexpr std::size_t evolving = evolving_of<Eq>;  // The rows of coefficients stay zero in all terms.
  static constexpr bool has_product = HasProduct<Along<Eq>>;
  using Q = StateOf<Eq>;
  using RingOfEachAxis = std::array<Ring<D>, D>;

  static Cell trailing(const Cell& line, int terms) {
    return D == 1 ? line : moved(line, streamed, Index{-2} * terms);
  }

  /// Holds `kept` earlier lines along an axis, for as long as `terms` further terms take to catch up.
  static Ring<D> ring(int axis, int kept, int terms) {
    return {n, moved({}, axis, kept) - trailing({}, terms), lines_in_a_plane};
  }

  void make_rings(int terms) {
    terms_with_rings_ = terms;
    for (int m = 0; m < terms; ++m) {
      const Index column = Index{-2} * (terms - 1 - m);  // Where the lines of this term begin.
      // Products read further back, where the stage may have overwritten its input.
      if (m > 0 || has_product) series_[m] = ring(streamed, has_product ? 3 : 0, terms - m).aligned_at(column - 2);
      if (has_cell_terms_) cell_terms_[m] = ring(0, 0, terms - 1 - m);
      for (int axis = 0; axis < D; ++axis) {
        terms_[m][axis] = ring(axis, axis == streamed || m + 1 == terms ? 1 : 0, terms - 1 - m).aligned_at(column);
        if (m > 0) cell_flux_[m][axis] = ring(axis, 3, 0).aligned_at(axis == 0 ? column - 2 : column);
        if (m == 0) weno_[axis].make_rings(column);
      }
    }
  }

  void look_ahead(const Cell& line, int terms) {
    const Cell next = D == 1 ? Cell{sweep_.tile().end[0]} : moved(line, 1, 1);
    prefetcher_.clear();
    prefetcher_.add_arrays(sweep_, D, has_cell_terms_, D == 1 ? next : moved(next, streamed, reach(1)),
                           trailing(next, terms - 1));
  }

  /// The reconstruction prefetches only the columns that it passes, and it skips the rough ends of a line.
  void prefetch_beside(Span smooth, Span whole, int axis) const {
    for (Index i = whole.begin; i < smooth.begin; i += simd_width) prefetcher_.fetch(i, axis, D);
    for (Index i = smooth.end; i < whole.end; i += simd_width) prefetcher_.fetch(i, axis, D);
  }

  /// Finds term m on the upper faces of a line's cells, and then the state's next coefficient in them.
  template <int m>
  void find_term(const Cell& line) {
    const Index later_terms = sweep_.task().derivatives - 1 - m;
    const Box cells = sweep_.tile().grown(D, 2 * later_terms);
    if constexpr (m == 0) h_correction_.measure(cells, line);
    for (int axis = 0; axis < D; ++axis) {
      const Box faces = cells.grown_along(axis, 0, 1);
      const Ring<D>& term = terms_[m][axis];
      if constexpr (m == 0) {
        FaceFlux<Eq>& weno = weno_[axis];
        const Box read = cells.grown_along(axis, 3, 3);
        if_line_in_box(read, line, axis, 3,
                       [&](const Cell& at, Span span) { weno.split(at, span, at[axis] == read.begin[axis]); });
        if constexpr (has_product) {
          if_line_in_box(faces.grown_along(axis, 2, 2), line, axis, 3,
                         [&](const Cell& at, Span span) { products_->mark_rough(axis, at, span); });
        }
      } else {
        if_line_in_box(cells.grown_along(axis, 2, 2), line, axis, 2, [&](const Cell& at, Span span) {
          if (stores_series()) return flux_in_cells<m, true>(axis, at, span);
          flux_in_cells<m, (D > 1 || has_product)>(axis, at, span);
        });
      }
      if_line_in_box(faces, line, axis, 1, [&](const Cell& at, Span span) {
        Span smooth = span;
        if constexpr (has_product) smooth = products_->without_rough_ends(axis, at, span);
        if constexpr (m == 0) {
          weno_[axis].reconstruct(at, smooth, term.at(at));
          if constexpr (has_product) prefetch_beside(smooth, span, axis);
        } else {
          to_faces(cell_flux_[m][axis].template neighbours<4>(at, axis, -2), smooth, term.at(at));
        }
        if constexpr (has_product) products_->template complete<m>(axis, at, smooth, term.at(at));
        if constexpr (has_product)
          products_->template replace_rough<m>(axis, at, span, terms_[0][axis].at(at), term.at(at));
        sides_.constrain(m, {axis, at, span, term.at(at), orders_of<Eq>[axis].data()});
      });
    }
    if (!cells.has_line(line)) return;
    const Span span{cells.begin[0], cells.end[0]};
    if (has_cell_terms_) find_cell_term<m>(line, span);
    if constexpr (m + 1 < max_derivatives) {
      if (later_terms == 0 || !stores_series()) return;
      next_coefficient(faces_of(terms_[m], line), sweep_.task().lambda,
                       has_cell_terms_ ? cell_terms_[m].at(line) : Strip<D>{}, 1.0 / (m + 1), span,
                       series_[m + 1].at(line));
    }
  }

  /// With one axis and nothing but fluxes, each coefficient is needed only once, and need not be stored.
  [[nodiscard]] bool stores_series() const { return D > 1 || has_cell_terms_; }

  /// Term m of the change that is no divergence.
  template <int m>
  void find_cell_term(const Cell& line, Span span) {
    const StageTask& task = sweep_.task();
    const Strip<D> change = cell_terms_[m].at(line);
    if (task.source != nullptr) {
      std::array<WeightedRows, m + 1> series{{{1.0, sweep_.at(task.input, line)}}};
      for (int k = 1; k <= m; ++k) series[k] = {1.0, series_[k].at(line)};
      task.source->evaluate(series, sweep_.on_rank(line), span, change);
    }
    if constexpr (has_product)
      products_->template add_changes<m>(task, line, span, faces_of(terms_[m], line), change);
  }

  [[gnu::flatten, gnu::noinline]] static void next_coefficient(CellFaces<D> term, PerAxis lambda,
                                                               Strip<D> cell_term, double share, Span span,
                                                               Strip<D> series) {
    const PerAxis factor = share * lambda;
    for (Index i = span.begin; i < span.end; i += simd_width) {
      const Q inflow = net_inflow<Eq>(term, factor, i);
      store_leading<evolving>(series, i,
                              cell_term.data != nullptr ? inflow + share * load<n>(cell_term, i) : inflow);
    }
  }

  template <int m, bool is_stored>
  [[gnu::flatten, gnu::noinline]] void flux_in_cells(int axis, const Cell& line, Span span) {
    const Along<Eq> eq = along(eq_, axis);
    const auto& order = orders_of<Eq>[D == 1 ? 0 : axis];
    std::array<State<double*, n>, m + 1> rows{reordered(sweep_.at(sweep_.task().input, line), order)};
    for (int k = 1; k <= m; ++k) rows[k] = reordered(series_[k].at(line), order);
    const Strip<D> flux = cell_flux_[m][axis].at(line);
    std::array<CellFaces<D>, m> terms{};
    for (int k = 0; !is_stored && k < m; ++k) terms[k] = faces_of(terms_[k], line);
    const PerAxis lambda = sweep_.task().lambda;
    for (Index i = span.begin; i < span.end; i += simd_width) {
      std::array<Q, m + 1> series;
      for (int k = 0; k <= m; ++k)
        series[k] = !is_stored && k > 0 ? net_inflow<Eq>(terms[k - 1], (1.0 / k) * lambda, i) : load<n>(rows[k], i);
      store_leading<evolving>(flux, i, flux_coefficient(eq, series));
    }
  }

  [[gnu::flatten, gnu::noinline]] static void to_faces(Neighbours<D, 4> cells, Span span, Strip<D> faces) {
    for (Index i = span.begin; i < span.end; i += simd_width)
      store(faces, i, (1.0 / 12.0) * centred<evolving>(cells, i));
  }

  static CellFaces<D> faces_of(const RingOfEachAxis& rings, const Cell& line) {
    CellFaces<D> faces;
    for (int axis = 0; axis < D; ++axis) faces[axis] = rings[axis].template neighbours<2>(line, axis, 0);
    return faces;
  }

  [[nodiscard]] Rows base(const Cell& line) const { return sums_.known_base(line, base_.at(line)); }

  /// Sums and limits F̃ on the upper faces of a line's cells, and updates them.
  void finish(const Cell& line) {
    const Box cells = sweep_.tile();
    if_line_in_box(cells.grown(D, 1), D == 3 ? moved(line, 1, 1) : line, streamed, 1,
                   [&](const Cell& at, Span span) { sums_.base(at, n, span, base_.at(at)); });
    for (int axis = 0; axis < D; ++axis) {
      if_line_in_box(cells.grown_along(axis, 0, 1), line, axis, 1, [&](const Cell& at, Span span) {
        Sums::Terms terms;
        for (int m = 0; m < sweep_.task().derivatives; ++m) terms[m] = terms_[m][axis].at(at);
        sums_.add_terms(terms, evolving, at, span, axis * int{n}, flux_[axis].at(at));
        update_.limit_and_tally_fluxes(axis, at, span, base(moved(at, axis, -1)), base(at), flux_[axis].at(at));
      });
    }
    if (!cells.has_line(line)) return;
    const Span span{0, cells.end[0]};
    update_.advance(base(line), faces_of(flux_, line), span, output_);
    if (has_cell_terms_) {
      Sums::Terms terms;
      for (int m = 0; m < sweep_.task().derivatives; ++m) terms[m] = cell_terms_[m].at(line);
      sums_.add_terms(terms, evolving, line, span, D * int{n}, change_);
      update_.add_change(line, span, change_, output_);
    }
    update_.inspect(line, output_);
    sweep_.write(output_, n, line, span, sweep_.task().output);
  }

  Eq eq_;
  Sweep sweep_{D, {Strip<D>::cells, lines_in_a_tile, 1}};
  Sums sums_{sweep_, n};
  SideFaces sides_{sweep_, evolving};
  Update<Eq> update_;
  Prefetcher<n> prefetcher_;
  HCorrection<Eq> h_correction_;
  std::vector<FaceFlux<Eq>> weno_;
  int terms_with_rings_ = 0;
  std::array<RingOfEachAxis, max_derivatives> terms_;
  std::array<RingOfEachAxis, max_derivatives>
      cell_flux_;                                // The flux's coefficients in the cells, from number 1 on.
  std::array<Ring<D>, max_derivatives> series_;  // The state's, likewise.
  std::array<Ring<D>, max_derivatives> cell_terms_;
  bool has_cell_terms_ = false;
  std::optional<std::conditional_t<has_product, Products<Eq>, bool>> products_;
  RingOfEachAxis flux_;
  Ring<D> base_ = ring(streamed, 1, 0);
  Scratch<D> scratch_;
  Strip<D> change_ = scratch_.allocate(n);
  Strip<D> output_ = scratch_.allocate(n);
};

}  // namespace mdflux::weno
