#include "boundary/ghost_columns.hpp"

namespace mdflux {
namespace {

/// The ghosts are the mirror image of the cells inside, in balance with any force against the wall. Nothing that
/// the mirror keeps as it is, such as mass or energy, crosses the wall.
class Wall final : public Side {
 public:
  explicit Wall(const SideSetting& setting) : Side(setting) {
    if (at_.forcing.balances_walls(at_.axis)) columns_.emplace(at_);
    for (int v = 0; v < at_.model().variables(); ++v) {
      if (at_.wall_holds(v)) held_in_.push_back(v);
    }
  }

  void fill(const Block& field, const Box& layer, Index width) override {
    copy_to_ghosts({field, at_.edge() + at_.outward(), -at_.outward(), mirror_}, field, layer, width);
    if (!columns_) return;
    columns_->apply(field, layer, width, GhostColumns::Flow::stopped,
                    [&](const GhostColumn& one) { balance(one); });
  }

  [[nodiscard]] bool constrains_flux() const override { return true; }
  void constrain(const FaceLine& faces, int /*term*/, const Block& /*input*/) override { close(faces); }
  void constrain_limited(const FaceLine& faces, const FaceLine& /*unlimited*/) override { close(faces); }

 private:
  /// DG's polynomial must stay the exact mirror image on the wall itself. The Riemann solver would turn any jump
  /// there into a flux, on which the highest mode of the density grows.
  void balance(const GhostColumn& one) const {
    const auto nodes = one.ghosts.first(at_.layout.order);
    const Point mirrored = at_.layout.order > 1 ? value_on_side(nodes) : Point{};
    at_.balance.continue_mirror(one.column, one.ghosts);
    if (at_.layout.order == 1) return;
    const Point jump = value_on_side(nodes) - mirrored;
    for (Station& node : nodes) node.q = node.q - jump;
  }

  void close(const FaceLine& faces) const {
    for (const int v : held_in_) std::fill(faces.of(v) + faces.span.begin, faces.of(v) + faces.span.end, 0.0);
  }

  std::vector<double> mirror_ = row_factors([this](int variable, int degree) {
    return (degree % 2 == 0 ? 1.0 : -1.0) * at_.model().description().wall_signs[at_.axis][variable];
  });
  std::vector<int> held_in_;
  std::optional<GhostColumns> columns_;
};

}  // namespace

std::unique_ptr<Side> wall_side(const SideSetting& setting) { return std::make_unique<Wall>(setting); }

}  // namespace mdflux
