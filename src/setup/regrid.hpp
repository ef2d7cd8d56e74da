// Carries a solution over to another grid on the same domain. docs/numerics.md has the method.
#pragma once

#include "setup/physics.hpp"
#include "setup/regrid_weights.hpp"

namespace mdflux {

/// The grid that a solution comes from.
struct OldGrid {
  Cell cells;
  std::optional<Solid> solid;
};

/// All ranks make one, read the old cells that it `needs` into `old_values`, and call `fill` together. Old cells
/// are numbered as in the whole old grid.
class Regridder {
 public:
  Regridder(const Model& model, const OldGrid& old, const Grid& grid, const Layout& layout);

  /// On a periodic axis it may go beyond the ends, where the cells repeat.
  [[nodiscard]] const Box& needs() const { return needed_; }
  /// A part of those, which may be empty. The ranks' shares make up the old grid.
  [[nodiscard]] const Box& share() const { return share_; }
  /// With the cell `origin` as its cell 0.
  [[nodiscard]] Block old_values(const Cell& origin) const;

  /// The sum of each variable over the whole old grid.
  [[nodiscard]] Point old_sums() const;

  /// Replaces the variables of `solution`, which holds the initial data. `coefficients` has the whole polynomials
  /// of those, if the solution's may be scaled. `speed` is that of the fastest wave in the old solution.
  void fill(const Block& solution, const Block& coefficients, double speed, std::vector<PassengerRange> ranges);

 private:
  using Weights = std::array<const RegridWeights*, max_dimensions>;
  /// A bit for each of these two, and then one for each passenger.
  using Jumps = std::uint16_t;
  static constexpr Jumps strong_jump = 1, own_jump = 2;

  struct OldCell {
    bool is_solid = false;
    std::array<Jumps, max_dimensions> jumps{};  ///< Over five cells from this one on.
  };

  /// The mean of the nearest old cells, and their extremes. Those of a passenger are of its concentration.
  struct Convex {
    Point mean{}, lowest{}, highest{};
  };

  struct Accurate {
    std::vector<Point> modes;
    bool touches_solid = false;
    Jumps jumps = 0;
    double least = Scales::infinity;  ///< Of the first variable, in the old cells.
  };

  [[nodiscard]] Point old_mean(const Cell& cell) const;
  [[nodiscard]] const OldCell& old_cell(const Cell& cell) const { return old_cells_[number_in(needed_, cell)]; }
  [[nodiscard]] Point sizes(double speed) const;
  [[nodiscard]] std::vector<PassengerRange> widened(std::vector<PassengerRange> ranges) const;
  void find_jumps();

  [[nodiscard]] std::optional<Convex> convex_mean(const Weights& weights, const Point& target) const;
  [[nodiscard]] Accurate accurate_modes(const Weights& weights) const;
  [[nodiscard]] Point within_extremes(const Point& accurate, const Convex& convex) const;
  [[nodiscard]] std::vector<Point> chosen(Accurate accurate, const Convex& convex, std::span<const Point> target,
                                          std::span<const PassengerRange> ranges) const;

  const Model& model_;
  const Grid& grid_;
  Layout layout_;
  HeightRule height_rule_ = physics_of(model_)->height_rule();
  std::array<std::vector<RegridWeights>, max_dimensions> convex_, accurate_;  // Of each owned cell.
  Cell strides_{};
  Point sizes_{};
  Box needed_, share_;
  std::optional<Field> values_;
  Block block_;  // Its cell 0 is the first that is needed.
  std::vector<OldCell> old_cells_;
};

}  // namespace mdflux
