// The paper's Procedure 1.1 and its Riemann problems, a line of cells at a time.
#pragma once

#include "mdflux/dg/cell_terms.hpp"
#include "mdflux/dg/passengers.hpp"
#include "mdflux/dg/riemann.hpp"
#include "mdflux/dg/tiling.hpp"
#include "mdflux/stage/update.hpp"

namespace mdflux::dg {

/// For each coefficient m of the flux's series in t/Δt, finds the change −Δt div F_m at a cell's nodes, and the
/// mean of the numerical flux over each face. The state's own series comes from q_t = −div f inside each cell.
template <class Eq>
class WeakForm {
 public:
  static constexpr int D = dimensions_of<Eq>;

  /// For up to so many `derivatives`, and tiles up to the size `tile`.
  WeakForm(const Eq& eq, const RowPlaces<Eq>& places, const Passengers* passengers, const Settings& settings,
           const Scales& scales, const Basis& basis, const Sweep& sweep, const Tiling& tiling, int derivatives,
           const Cell& tile)
      : eq_(eq),
        places_(places),
        passengers_(passengers),
        settings_(settings),
        scales_(scales),
        basis_(basis),
        sweep_(sweep),
        tiling_(tiling) {
    const Index lines = tile[1] + 2 * Index{stencil(settings).reach(1)};
    const Index stride = Tiling::stride(tile[0]);
    const Cell a_plane = moved({}, D - 1, 1);
    for (int m = 0; m < derivatives; ++m) {
      change_[m] = {rows_, a_plane, lines, stride};
      mean_cell_term_[m] = {places.rows(), a_plane, lines};
      for (int axis = 0; axis < D; ++axis) {
        state_traces_[m][axis] = {keeps_traces(m) ? 2 * face_rows_ : 0, moved({}, axis, 1), lines, stride};
        flux_traces_[m][axis] = {2 * face_rows_, moved({}, axis, 1), lines, stride};
        mean_flux_[m][axis] = {places.rows(), a_plane, lines};
        if (has_product) mean_product_[m][axis] = {n, a_plane, lines};
      }
    }
  }

  /// Takes in the next line around `cells`. The line before it along the last axis is then complete.
  void add_line(const Box& cells, const Cell& line) {
    const auto is_beside = [&](int axis) {
      return line[axis] < cells.begin[axis] || line[axis] >= cells.end[axis];
    };
    if (is_beside(1) && is_beside(2)) return;  // It shares no face with the cells.
    tiling_.for_each_chunk({cells.begin[0] - 1, cells.end[0] + 1}, [&](Span chunk) { within_cells(line, chunk); });
    const StageTask& task = sweep_.task();
    for (int axis = 0; axis < D; ++axis) {
      if_line_in_box(cells.grown_along(axis, 0, 1), line, axis, 0,
                     [&](const Cell& at, Span span) { solve_faces(axis, at, span); });
      if_line_in_box(cells, line, axis, -1, [&](const Cell& at, Span span) {
        for (int m = 0; m < task.derivatives; ++m) {
          basis_.lift(axis, flux_traces_[m][axis].rows_at(at), task.lambda[axis], span, change_[m].rows_at(at));
        }
      });
    }
  }

  [[nodiscard]] Rows change(int m, const Cell& line) const { return change_[m].rows_at(line); }

  /// On the lower faces of a line, in the order of `along(eq, axis)`.
  [[nodiscard]] Strip<D> mean_flux(int m, int axis, const Cell& line) const { return mean_flux_[m][axis].at(line); }

  [[nodiscard]] bool has_cell_terms() const { return has_product || sweep_.task().source != nullptr; }

  /// The change in a line's means that is no divergence. It completes the line's change, so ask only once.
  [[nodiscard]] Strip<D> mean_cell_term(int m, const Cell& line, Span span) const {
    const Strip<D> mean = mean_cell_term_[m].at(line);
    if constexpr (has_product) {
      CellFaces<D> products;
      for (int axis = 0; axis < D; ++axis)
        products[axis] = mean_product_[m][axis].template neighbours<2>(line, axis, 0);
      for (Index i = span.begin; i < span.end; i += simd_width) {
        store_leading<evolving_of<Eq>>(
            mean, i, load<n>(mean, i) + over_axes<Eq>(products, -0.5 * sweep_.task().lambda, i, std::plus{}));
      }
    }
    return mean;
  }

 private:
  static constexpr std::size_t n = size_of<Eq>;
  static constexpr bool has_product = Along<Eq>::has_product;
  using Q = StateOf<Eq>;
  using RingOfEachAxis = std::array<Ring<D>, D>;

  [[nodiscard]] bool dissipates(int m) const {
    return m == 0 || settings_.dissipation == Dissipation::time_averaged;
  }

  [[nodiscard]] bool keeps_traces(int m) const { return has_product || dissipates(m); }

  void within_cells(const Cell& line, Span chunk) {
    const StageTask& task = sweep_.task();
    basis_.to_nodes(sweep_.at(task.input, line), chunk, state_.of(chunk));
    find_coefficient<0>(line, chunk);
    if (task.derivatives > 1) find_coefficient<1>(line, chunk);
    if (task.derivatives > 2) find_coefficient<2>(line, chunk);
    if (task.derivatives > 3) find_coefficient<3>(line, chunk);
  }

  /// The state's coefficient m is the change from the flux's coefficient m − 1, over m.
  template <int m>
  [[gnu::flatten]] void find_coefficient(const Cell& line, Span chunk) {
    std::array<Rows, m + 1> series{state_.of(chunk)};
    for (int k = 1; k <= m; ++k) series[k] = change(k - 1, line);
    const Rows flux = flux_.of(chunk);
    for (int axis = 0; axis < D; ++axis) {
      const Along<Eq> eq = along(eq_, axis);
      for (Index node = 0; node < basis_.nodes(); ++node) {
        for (Index i = chunk.begin; i < chunk.end; i += simd_width) {
          const auto q = [&](int k) {
            return (1.0 / std::max(k, 1)) * load<n>(places_.at(series[k], node, axis), i);
          };
          store(places_.at(flux, node, axis), i, eq.template flux_coefficient<m>(q));
        }
      }
      if (passengers_ != nullptr) passengers_->set_fluxes(axis, series, chunk, flux);
      basis_.differentiate(axis, flux, sweep_.task().lambda[axis], chunk, flux_traces_[m][axis].rows_at(line),
                           change(m, line));
      if (keeps_traces(m)) basis_.to_traces(axis, series[m], chunk, state_traces_[m][axis].rows_at(line));
    }
    if (has_cell_terms())
      cell_terms_.template add<m>(series, line, chunk, change(m, line), mean_cell_term_[m].at(line));
  }

  void solve_faces(int axis, const Cell& line, Span span) {
    const int derivatives = sweep_.task().derivatives;
    solve_faces<0>(axis, line, span);
    if (derivatives > 1) solve_faces<1>(axis, line, span);
    if (derivatives > 2) solve_faces<2>(axis, line, span);
    if (derivatives > 3) solve_faces<3>(axis, line, span);
  }

  /// Solves the Riemann problems on the lower faces of a line. Each side's trace of the flux is replaced by what
  /// the numerical flux has beyond it.
  template <int m>
  [[gnu::flatten, gnu::noinline]] void solve_faces(int axis, const Cell& line, Span span) {
    const Along<Eq> eq = along(eq_, axis);
    const auto sides = [&](const Ring<D>& traces) {
      return std::array{traces.rows_at(moved(line, axis, -1)).from_row(face_rows_), traces.rows_at(line)};
    };
    std::array<std::array<Rows, 2>, m + 1> states;
    for (int k = 0; k <= m; ++k) states[k] = sides(state_traces_[k][axis]);
    const auto fluxes = sides(flux_traces_[m][axis]);
    const Strip<D> mean = mean_flux(m, axis, line);
    const bool dissipate = dissipates(m);
    if (solids_.has_surface(axis, line, span))
      solids_.mirror_traces(axis, line, span,
                            {m, basis_.face_nodes(), keeps_traces(m) ? states[m] : std::array<Rows, 2>{}, fluxes});
    auto rule = rules_.begin();
    for (Index node = 0; node < basis_.face_nodes(); ++node) {
      const double weight = basis_.face_weights()[node];
      const auto at_node = [&](Rows rows) { return places_.at(rows, node, axis); };
      double* first_variable = first_variable_[(m == 0 ? 0 : basis_.face_nodes()) + node];
      for (Index i = span.begin; i < span.end; i += simd_width, ++rule) {
        const auto trace = [&](int side) {
          return [&, side](int k) { return (1.0 / std::max(k, 1)) * load<n>(at_node(states[k][side]), i); };
        };
        const auto add_to_mean = [&](const auto& sum, const Q& value) {
          store(sum, i, node == 0 ? weight * value : load<n>(sum, i) + weight * value);
        };
        if constexpr (m == 0)
          *rule =
              face_rule(settings_.riemann, speeds_between(eq, scales_.inflections[axis], trace(0)(0), trace(1)(0)));
        const Q f_left = load<n>(at_node(fluxes[0]), i);
        const Q f_right = load<n>(at_node(fluxes[1]), i);
        const auto [flux, product] = face_terms<m, Eq>(eq, *rule, dissipate, f_left, f_right, trace(0), trace(1));
        store(at_node(fluxes[0]), i, (has_product ? flux + 0.5 * product : flux) - f_left);
        store(at_node(fluxes[1]), i, (has_product ? flux - 0.5 * product : flux) - f_right);
        add_to_mean(places_.state(mean), flux);
        if (passengers_ != nullptr) flux[0].store(first_variable + i);
        if constexpr (has_product) add_to_mean(mean_product_[m][axis].at(line), product);
      }
      if (passengers_ == nullptr) continue;
      const auto of_node = [&](const std::array<Rows, 2>& both) {
        return std::array{both[0].from_row(node * places_.rows()), both[1].from_row(node * places_.rows())};
      };
      for (Index row = places_.first_passenger; node == 0 && row < places_.variables(); ++row)
        std::fill(mean[row] + span.begin, mean[row] + span.end, 0.0);
      passengers_->solve_faces(
          {of_node(states[0]), of_node(fluxes), first_variable_[node], first_variable, dissipate}, span, weight,
          mean);
    }
    sides_.constrain(m, {axis, line, span, mean, places_.order(axis)}, fluxes, basis_.face_nodes(), places_.rows());
  }

  Eq eq_;
  RowPlaces<Eq> places_;
  const Passengers* passengers_;
  const Settings& settings_;
  const Scales& scales_;
  const Basis& basis_;
  const Sweep& sweep_;
  SideFaces sides_{sweep_, places_.variables()};
  TileSolids solids_{sweep_};
  Tiling tiling_;
  Index rows_ = basis_.nodes() * places_.rows();
  Index face_rows_ = basis_.face_nodes() * places_.rows();
  ChunkScratch state_{rows_, tiling_};
  ChunkScratch flux_{rows_, tiling_};
  CellTerms<Eq> cell_terms_{eq_, places_, basis_, sweep_, tiling_};
  Scratch<D> scratch_;
  // Its numerical flux at the nodes of a line of faces: coefficient 0, and then the latest of the others.
  Strip<D> first_variable_ = scratch_.allocate(2 * Index{basis_.face_nodes()});
  std::array<Ring<D>, max_derivatives> mean_cell_term_;
  std::array<RingOfEachAxis, max_derivatives> mean_product_;
  std::array<Ring<D>, max_derivatives> change_;
  std::array<RingOfEachAxis, max_derivatives> state_traces_;
  std::array<RingOfEachAxis, max_derivatives> flux_traces_;
  std::array<RingOfEachAxis, max_derivatives> mean_flux_;
  std::vector<FaceRule> rules_ = std::vector<FaceRule>(basis_.face_nodes() * Strip<D>::stride / simd_width);
};

}  // namespace mdflux::dg
