#pragma once

#include "forcing/enclosure.hpp"
#include "formula/formula.hpp"
#include "grid/domain.hpp"

namespace mdflux {

/// A box in place and time.
struct Region {
  std::array<Range, max_dimensions> place{};
  Range time{};

  [[nodiscard]] Place centre() const { return {place[0].middle(), place[1].middle(), place[2].middle()}; }
  [[nodiscard]] Region with(int axis, const Range& range) const;
  [[nodiscard]] Region half(int axis, int side) const;
  /// Shrinks the region to one place, such as the middle of each axis's range. Its time stays.
  [[nodiscard]] Region shrunk_to(double (Range::*point)() const) const;
};

/// A part of a formula that does not depend on the solution, such as `abs(x - 5) < 1` or `sin(x - 300*t)`. So its
/// shape is known on every rank, at every time, and between the samples that a scheme takes.
class Pattern {
 public:
  /// Whether roughness is sought in place or in time.
  enum class Watch { place, time };

  /// The largest such parts of a formula. Where time and place only meet in sums and products, they are kept apart.
  static std::vector<Pattern> parts_of(const Formula& formula, const PerAxis& cell_size, Watch watch);

  [[nodiscard]] bool uses_axis(int axis) const { return (steps_.back().node.varies_with >> axis & 1U) != 0; }
  [[nodiscard]] bool uses_time() const { return steps_.back().node.uses_time; }
  [[nodiscard]] bool uses_tables() const;

  /// Whether the place enters only through polynomials and waves such as `sin(3*x - t)`. Then it is as smooth in
  /// one place as in any other.
  [[nodiscard]] bool is_plane_wave() const;

  /// Whether it enters the formula only through sums, products and choices.
  [[nodiscard]] bool enters_linearly() const { return enters_linearly_; }

  /// Evaluates the pattern. A table's Error passes through.
  [[nodiscard]] double at(const Place& place, double time) const { return formula_({place, cell_size_, time, {}}); }

  /// Measures the ranges over the `whole` region, against which bends are judged. Call it before `over`.
  Range calibrate(const Region& whole);

  [[nodiscard]] Enclosure over(const Region& region, const SmoothnessLimits& limits) const;

 private:
  struct Step {
    formula::Node node;  // Its operands are places in `steps_`.
    Calibration calibration;
  };

  Pattern(const Formula& whole, int node, const PerAxis& cell_size, Watch watch, bool enters_linearly);

  [[nodiscard]] unsigned watched_operands(const formula::Node& node) const;

  Formula formula_;
  PerAxis cell_size_;
  Watch watch_;
  bool enters_linearly_;
  std::vector<Step> steps_;
  mutable std::vector<Enclosure> values_;  // Of the steps, in the last region.
};

}  // namespace mdflux
