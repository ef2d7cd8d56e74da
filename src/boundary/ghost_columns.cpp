#include "boundary/ghost_columns.hpp"

namespace mdflux {

GhostColumns::GhostColumns(const SideContext& context)
    : context_(context),
      basis_(context.forcing.basis()),
      has_force_(context.forcing.has_force_along(context.axis)),
      node_buffer_((context.halo_width + 3) * context.layout.rows()),
      state_buffer_(context.layout.variables),
      source_buffer_(Index{2} * context.layout.variables),
      nodes_(node_buffer_.with_room_for(batch_size)),
      sources_at_rest_(source_buffer_.with_room_for(batch_size * basis_.face_nodes())),
      sources_in_flow_(sources_at_rest_.from_row(context.layout.variables)) {
  const Layout& layout = context_.layout;
  const Index step = layout.mode_stride(context_.axis);
  for (int node = 0; node < layout.modes; ++node) {
    if (layout.degree(node, context_.axis) != 0) continue;
    std::vector<Index>& column = columns_.emplace_back();
    for (Index k = 0; k < layout.order; ++k)
      column.push_back(node + step * (context_.side == 0 ? layout.order - 1 - k : k));
  }
  double total = 0.0;
  for (const Index node : columns_[0]) total += basis_.node_weights()[node];
  for (const Index node : columns_[0]) {
    const double xi = static_cast<double>(context_.outward()) * basis_.node_places()[node][context_.axis];
    last_cell_.emplace_back(0.5 * (xi - 1.0) * context_.along().dx(), basis_.node_weights()[node] / total);
  }
}

void GhostColumns::apply(const Block& field, const Box& layer, Index width, Flow flow, const Rule& rule) {
  layer.for_each_cell([&](const Cell& cell) {
    cells_.push_back(cell);
    if (std::ssize(cells_) == batch_size) apply_to_batch(field, width, flow, rule);
  });
  if (!cells_.empty()) apply_to_batch(field, width, flow, rule);
}

void GhostColumns::apply_to_batch(const Block& field, Index width, Flow flow, const Rule& rule) {
  gather(field, width);
  if (has_force_) find_sources(Flow::stopped, sources_at_rest_);
  if (has_force_ && flow == Flow::passing) find_sources(flow, sources_in_flow_);
  changed_.assign(cells_.size(), 0);
  for (Index cell = 0; cell < std::ssize(cells_); ++cell) {
    for (Index node = 0; node < basis_.face_nodes(); ++node) apply_to_column(cell, node, width, flow, rule);
  }
  scatter(field, width);
  cells_.clear();
}

Rows GhostColumns::ghost(const Block& field, Index cell, Index depth) const {
  return field.at(moved(cells_[cell], context_.axis, context_.edge() + context_.outward() * (depth + 1)));
}

void GhostColumns::gather(const Block& field, Index width) {
  const Index count = std::ssize(cells_);
  feet_.clear();
  for (Index cell = 0; cell < count; ++cell) {
    const GhostPlaces::Image image = context_.places.image_of(moved(cells_[cell], context_.axis, context_.edge()));
    for (const auto& column : columns_)
      feet_.push_back(context_.places.clamped(context_.on_side(image.at(basis_.node_places()[column[0]]))));
    for (Index depth = 0; depth < width; ++depth) {
      const Rows from = ghost(field, cell, depth);
      for (int row = 0; row < context_.layout.rows(); ++row) nodes(depth)[row][cell] = *from[row];
    }
  }
  for (Index depth = 0; context_.layout.modes > 1 && depth < width; ++depth)
    basis_.to_nodes(nodes(depth), {0, count}, nodes(depth));
}

void GhostColumns::find_sources(Flow flow, Rows sources) {
  const Index count = std::ssize(feet_);
  const Index size = context_.layout.variables;
  const Rows states = state_buffer_.with_room_for(count);
  const Rows places = place_buffer_.with_room_for(count);
  for (Index cell = 0, i = 0; cell < std::ssize(cells_); ++cell) {
    for (const auto& column : columns_) {
      for (int v = 0; v < size; ++v)
        states[v][i] = flow == Flow::stopped && !context_.wall_blocks(v) ? 0.0 : nodes_[column[0] * size + v][cell];
      for (int axis = 0; axis < max_dimensions; ++axis) places[axis][i] = feet_[i][axis];
      ++i;
    }
  }
  context_.forcing.source_on_side(states, places, context_.axis, context_.side, count, sources);
}

void GhostColumns::apply_to_column(Index cell, Index face_node, Index width, Flow flow, const Rule& rule) {
  const Index size = context_.layout.variables;
  const std::vector<Index>& along = columns_[face_node];
  points_.resize(width * along.size());
  const auto for_each_value = [&](auto visit) {
    auto point = points_.begin();
    for (Index depth = 0; depth < width; ++depth) {
      for (std::size_t k = 0; k < along.size(); ++k, ++point) {
        const Rows values = nodes(depth).from_row(along[k] * size).from_cell(cell);
        point->distance = last_cell_[k].first + static_cast<double>(depth + 1) * context_.along().dx();
        for (int v = 0; v < size; ++v) visit(point->q[v], *values[v]);
      }
    }
  };
  for_each_value([](double& copied, double stored) { copied = stored; });

  const Index i = cell * basis_.face_nodes() + face_node;
  GhostColumn one{cells_[cell], context_.number_of(cells_[cell]) * basis_.face_nodes() + face_node, feet_[i],
                  context_.column(cells_[cell]), points_};
  for (int v = 0; has_force_ && v < context_.model().variables(); ++v) {
    one.column.source[v] = (flow == Flow::passing ? sources_in_flow_ : sources_at_rest_)[v][i];
    if (context_.wall_blocks(v)) continue;
    one.column.force += one.column.outward * one.column.source[v];
    one.column.force_at_rest += one.column.outward * sources_at_rest_[v][i];
  }
  rule(one);

  double change = 0.0;
  for_each_value([&](double copied, double stored) { change += abs(copied - stored); });
  if (change == 0.0 || !std::isfinite(change)) return;
  changed_[cell] = 1;
  for_each_value([](double copied, double& stored) { stored = copied; });
}

void GhostColumns::scatter(const Block& field, Index width) {
  const bool has_modes = context_.layout.modes > 1;
  for (Index depth = 0; depth < width; ++depth) {
    if (has_modes) basis_.to_modes(nodes(depth), {0, std::ssize(cells_)}, nodes(depth));
    for (Index cell = 0; cell < std::ssize(cells_); ++cell) {
      if (changed_[cell] == 0) continue;
      const Rows to = ghost(field, cell, depth);
      for (int row = 0; row < context_.layout.rows(); ++row) *to[row] = nodes(depth)[row][cell];
      if (has_modes) flatten_if_invalid(context_.model(), basis_, to, nodes(context_.halo_width));
    }
  }
}

void flatten_if_invalid(const Model& model, const dg::Basis& basis, Rows modes, Rows scratch) {
  const Description& equation = model.description();
  if (!equation.has_positive) return;
  const Index size = equation.size();
  const auto are_valid = [&](Rows values, Index count) {
    Point q{};
    for (Index row = 0; row < count * size; row += size) {
      for (Index v = 0; v < size; ++v) q[v] = *values[row + v];
      if (!model.admits(q)) return false;
    }
    return true;
  };
  const Rows traces = scratch.from_row(basis.nodes() * size);
  basis.to_nodes(modes, {0, 1}, scratch);
  bool is_valid = are_valid(scratch, basis.nodes());
  for (int axis = 0; is_valid && axis < equation.dimensions; ++axis) {
    basis.to_traces(axis, scratch, {0, 1}, traces);
    is_valid = are_valid(traces, Index{2} * basis.face_nodes());
  }
  for (Index row = size; !is_valid && row < basis.nodes() * size; ++row) *modes[row] = 0.0;
}

}  // namespace mdflux
