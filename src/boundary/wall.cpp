#include "boundary/wall.hpp"

namespace mdflux {

Wall::Wall(const SideContext& context)
    : Side(context), mirror_(row_factors([this](int variable, int degree) {
        return (degree % 2 == 0 ? 1.0 : -1.0) * model_.description().wall_signs[context_.axis][variable];
      })) {
  if (forcing_.balances_walls(context_.axis)) columns_.emplace(context_);
  for (int v = 0; v < model_.variables(); ++v) {
    if (context_.wall_blocks(v)) blocked_.push_back(v);
  }
}

void Wall::fill(const Block& field, const Box& layer, Index width) {
  copy_to_ghosts({field, context_.edge() + context_.outward(), -context_.outward(), mirror_}, field, layer, width);
  if (!columns_) return;
  columns_->apply(field, layer, width, GhostColumns::Flow::stopped, [&](const GhostColumn& one) { balance(one); });
}

/// DG's polynomial must stay the exact mirror image on the wall itself. The Riemann solver would turn any jump
/// there into a flux, on which the highest mode of the density grows.
void Wall::balance(const GhostColumn& one) const {
  const auto nodes = one.ghosts.first(context_.layout.order);
  const Point mirrored = context_.layout.order > 1 ? value_on_side(nodes) : Point{};
  context_.balance.continue_mirror(one.column, one.ghosts);
  if (context_.layout.order == 1) return;
  const Point jump = value_on_side(nodes) - mirrored;
  for (ColumnPoint& node : nodes) node.q = node.q - jump;
}

void Wall::zero_fluxes(const std::vector<int>& variables, const FaceLine& faces) {
  for (const int v : variables) std::fill(faces.of(v) + faces.span.begin, faces.of(v) + faces.span.end, 0.0);
}

std::unique_ptr<Side> wall_side(const SideContext& context) { return std::make_unique<Wall>(context); }

}  // namespace mdflux
