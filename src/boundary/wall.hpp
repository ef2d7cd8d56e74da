#pragma once

#include "boundary/ghost_columns.hpp"

namespace mdflux {

/// The ghosts are the mirror image of the cells inside, in balance with any force against the wall. Nothing that
/// the mirror keeps as it is, such as mass or energy, crosses the wall.
class Wall : public Side {
 public:
  explicit Wall(const SideContext& context);

  void fill(const Block& field, const Box& layer, Index width) override;

  [[nodiscard]] bool constrains_flux() const override { return true; }
  void constrain(const FaceLine& faces, int /*derivative*/, const Block& /*input*/) override {
    zero_fluxes(blocked_, faces);
  }
  void constrain_limited(const FaceLine& faces, const FaceLine& /*unlimited*/) override {
    zero_fluxes(blocked_, faces);
  }

 protected:
  static void zero_fluxes(const std::vector<int>& variables, const FaceLine& faces);

  std::vector<int> blocked_;

 private:
  void balance(const GhostColumn& one) const;

  std::vector<double> mirror_;
  std::optional<GhostColumns> columns_;
};

}  // namespace mdflux
