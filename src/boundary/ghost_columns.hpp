#pragma once

#include "boundary/side.hpp"

namespace mdflux {

/// The ghosts on one line across a side: their centres for WENO, or their nodes for DG.
struct GhostColumn {
  Cell cell;     ///< Of the side's layer.
  Index number;  ///< Among the columns of the side.
  Place foot;    ///< Where it crosses the side.
  Column column;
  std::span<ColumnPoint> ghosts;  ///< Nearest first.
};

/// Applies a rule to a side's ghosts column by column, so that the rule need not know the scheme.
class GhostColumns {
 public:
  /// Whether the source is taken for the flow as it is, or with that through the side stopped.
  enum class Flow { passing, stopped };
  using Rule = std::function<void(const GhostColumn&)>;

  explicit GhostColumns(const SideContext& context);

  [[nodiscard]] Index count() const { return context_.whole_layer().count() * basis_.face_nodes(); }

  /// The nodes of the last cell inside, along a column, with their quadrature weights.
  [[nodiscard]] const std::vector<std::pair<double, double>>& last_cell() const { return last_cell_; }

  /// The rule may change the ghosts. A column in which it leaves a value that is not finite keeps its old ones.
  void apply(const Block& field, const Box& layer, Index width, Flow flow, const Rule& rule);

 private:
  void apply_to_batch(const Block& field, Index width, Flow flow, const Rule& rule);
  [[nodiscard]] Rows ghost(const Block& field, Index cell, Index depth) const;
  [[nodiscard]] Rows nodes(Index depth) const { return nodes_.from_row(depth * context_.layout.rows()); }
  void gather(const Block& field, Index width);
  void find_sources(Flow flow, Rows sources);
  void apply_to_column(Index cell, Index face_node, Index width, Flow flow, const Rule& rule);
  void scatter(const Block& field, Index width);

  static constexpr Index batch_size = 32;

  SideContext context_;
  const dg::Basis& basis_;
  bool has_force_;
  std::vector<std::vector<Index>> columns_;  // For each node of a face, the cell's nodes in its column, outward.
  std::vector<std::pair<double, double>> last_cell_;

  // A batch of the layer's cells. Rows have a column for each, or for each node of their faces.
  std::vector<Cell> cells_;
  std::vector<Place> feet_;
  std::vector<char> changed_;
  RowBuffer node_buffer_, state_buffer_, place_buffer_{max_dimensions}, source_buffer_;
  Rows nodes_;
  Rows sources_at_rest_;
  Rows sources_in_flow_;
  std::vector<ColumnPoint> points_;
};

/// Flattens a DG ghost that is not valid at its nodes or on its faces. `scratch` needs three times a cell's rows.
void flatten_if_invalid(const Model& model, const dg::Basis& basis, Rows modes, Rows scratch);

}  // namespace mdflux
