#pragma once

#include "grid/field.hpp"
#include "grid/halo.hpp"

namespace mdflux {

/// Takes derivatives of a function that is known at the centres of the cells: to sixth order, and to fifth beside a
/// side of the domain and third beside a solid. It does not trust the solver's ghost cells, which need not continue
/// a function smoothly.
class Differentiator {
 public:
  static constexpr Index width = 3;

  /// What is known of how a function goes on beyond the sides of one axis.
  struct Continuation {
    int parity = 0;           ///< The factor by which a wall's mirror multiplies it, or 0 if there is none.
    bool is_periodic = true;  ///< If the axis is. A formula that uses the coordinate need not be.
  };
  using Continuations = std::array<Continuation, max_dimensions>;

  /// All ranks must do this together.
  explicit Differentiator(const Grid& grid);

  /// Refuses a grid that has too few cells for such a derivative, in all or on a rank.
  void check_room(int axis, Continuation continuation, const std::string& name) const;

  [[nodiscard]] Field make_field() const { return {1, grid_.owned().grown(grid_.dimensions, width)}; }

  /// Call this once the owned cells of a field are set. All ranks must do so together.
  void fill_ghosts(const Block& field, const Continuations& continuations);

  /// For `count` cells along x. It writes whole packs.
  void differentiate(const Block& field, int axis, Continuation continuation, const Cell& first, Index count,
                     double* result) const;

 private:
  /// Whether the centred formula needs no second thought at the sides of an axis.
  [[nodiscard]] bool wraps(int axis, Continuation continuation) const {
    return grid_.axes[axis].interval.periodic() && continuation.is_periodic;
  }

  /// If a solid is too near for the usual formulas, the first and the last cell that may be used, counted from
  /// this.
  [[nodiscard]] std::optional<std::pair<Index, Index>> cells_beside_solid(int axis, Continuation continuation,
                                                                          const Cell& cell) const;

  const Grid& grid_;
  Halo halo_;
};

}  // namespace mdflux
