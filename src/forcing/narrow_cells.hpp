#pragma once

#include "forcing/pattern_quadrature.hpp"
#include "grid/grid.hpp"
#include "mdflux/models/model.hpp"
#include "mdflux/stage/rows.hpp"

namespace mdflux {

/// The cells in which a source's formula has a feature too narrow for the scheme's nodes, each with a quadrature
/// rule for its mean there. A rule depends only on the cell and the time, so all ranks find the same one.
class NarrowCells {
 public:
  /// A cell has `order` nodes along each axis. Rules are made for `ghosts` cells beyond the rank's own.
  NarrowCells(const Formula& source, Grid grid, int order, Index ghosts);

  /// Makes the rules for a time, and says whether there are any.
  [[nodiscard]] bool has_rules_at(double time);

  /// Calls `use` with the number and the rule of each place that lies in such a cell. With `is_line`, all the
  /// places have the same y and z.
  void for_each_rule(const Events& events, Index count, bool is_line,
                     const std::function<void(Index, std::span<const WeightedPlace>)>& use);

  /// Whether this rank has met a feature that was too thin even for the rules.
  [[nodiscard]] bool is_unsure() const { return is_unsure_; }

 private:
  // Rules, by the numbers of their cells along y and z, and then along x.
  using Line = std::map<Index, std::vector<WeightedPlace>>;
  using Lines = std::map<std::array<Index, 2>, Line>;

  void add_rules(bool moving, Lines& lines);
  void find_rough(const Pattern& pattern, const Box& cells, std::vector<Cell>& found) const;
  void add_surroundings(const Pattern& pattern, std::vector<Cell>& cells) const;

  [[nodiscard]] SmoothnessLimits limits_in(const Pattern& pattern, const Box& cells) const;
  [[nodiscard]] bool wraps_smoothly(const Pattern& pattern, int axis) const;
  [[nodiscard]] const Line* line_through(double y, double z) const;
  [[nodiscard]] Index cell_at(int axis, double coordinate) const;
  [[nodiscard]] bool is_near(const Box& cells, Index distance) const;
  [[nodiscard]] Region inside_of(const Box& cells) const;

  Grid grid_;
  PerAxis cell_size_ = grid_.cell_size();
  int order_;
  Index ghosts_;
  Index surroundings_;  // Errors in neighbouring cells cancel, so means must reach this far around a feature.
  std::vector<Pattern> patterns_;  // The steady ones come first.
  std::size_t steady_patterns_ = 0;
  double time_ = 0.0;
  Lines steady_;
  Lines moving_;  // Each has the steady rules of its line too.
  bool is_unsure_ = false;
};

}  // namespace mdflux
