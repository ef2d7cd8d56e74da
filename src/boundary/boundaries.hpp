#pragma once

#include "boundary/side.hpp"

namespace mdflux {

/// All the sides of this rank's cells that have no other rank beyond them: those of the domain, and those along a
/// periodic axis that this rank has to itself. It hands each stretch of a side to the Side of its kind.
class Boundaries final : public FluxConstraints {
 public:
  /// All ranks must do this together.
  Boundaries(const Problem& problem, const GhostPlaces& places, Forcing& forcing, const Layout& layout,
             Index halo_width);

  /// Fills the ghosts around `known`, which is the owned cells or a box of another rank's. It goes axis by axis,
  /// and so reaches edges and corners.
  void fill(const Block& field, Box known, Index width);

  /// Fills only the ghosts that formulas set and that face owned cells, and returns them.
  std::vector<Box> fill_prescribed(const Block& field, Index width);

  /// Call this once the initial data have had all their ghosts filled.
  void end_start();

  /// At the end of a run. All ranks must do these together.
  void warn_of_undelivered_flow() const;
  void warn_of_unresolved_walls() const;

  /// Where any flux is constrained.
  [[nodiscard]] const Sides& constrained() const { return constrained_; }
  void constrain(int side, const FaceLine& faces, int derivative, const Block& input) override;
  void constrain_advected(int side, const FaceLine& faces, const DiffusiveFaces& diffusive,
                          const Block& input) override;
  void reflect_derivative(int side, const FaceLine& cells, Rows ghosts) override;
  void constrain_limited(int side, const FaceLine& faces, const FaceLine& unlimited) override;
  [[nodiscard]] std::vector<Box> inlets() const override;

 private:
  /// A part of a side that is of one kind.
  struct Segment {
    Box layer;
    Boundary kind;
  };

  struct WholeSide {
    SideContext context;
    std::map<Boundary, std::unique_ptr<Side>> kinds{};
    std::vector<Segment> segments{};
    std::vector<Side*> of_each_cell{};  ///< Only if there are several kinds.
  };

  void add_side(const SideContext& context);

  /// Calls `visit(side, faces)` for each run of the faces that is of one kind.
  template <class Visit>
  void for_each_kind(int side, const FaceLine& faces, Visit visit);

  const Grid& grid_;
  std::shared_ptr<const Balance> balance_;
  std::array<std::optional<WholeSide>, side_names.size()> sides_;  // In the order of their names.
  Sides constrained_{};
};

}  // namespace mdflux
