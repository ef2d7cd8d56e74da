// Interval arithmetic on the operations of a formula. Samples can fall on both sides of a narrow feature, but an
// interval cannot. It ignores rounding.
#pragma once

#include "formula/formula.hpp"
#include "formula/node.hpp"
#include "mdflux/math/state.hpp"

namespace mdflux {

struct Range {
  double low = 0.0;
  double high = 0.0;

  [[nodiscard]] double width() const { return high - low; }
  [[nodiscard]] double middle() const { return 0.5 * (low + high); }
  /// A point at no simple fraction of the range, since features often lie at those.
  [[nodiscard]] double off_centre() const { return low + 0.4142 * width(); }
};

/// The values that an operation can take over ranges of its operands, and why a few samples might misjudge them.
struct Enclosure : Range {
  bool bends = false;  ///< It is continuous, but has a kink or is too steep for a polynomial of low degree.
  bool jumps = false;

  [[nodiscard]] bool is_rough() const { return bends || jumps; }
};

/// The limits beyond which an operation counts as bending.
struct SmoothnessLimits {
  double argument;  ///< A function such as sin or exp is steep if its argument has a wider range than this.
  double knots;     ///< The same for a table's argument, as a share of the distance between its knots.
  double share;     ///< Of the operation's whole range. A smaller bend does not count.
};

/// What is known of an operation beyond the ranges at hand.
struct Calibration {
  double whole_width = 0.0;  ///< Of its values, anywhere.
  Range listed{};            ///< Of a table's values.
  unsigned watched = 7;      ///< A bit for each operand along which it may bend.
};

Enclosure enclose(const formula::Node& node, const std::array<Enclosure, 3>& operands,
                  const Calibration& calibration, const SmoothnessLimits& limits);

/// The ranges of a formula's arguments.
struct ArgumentRanges {
  std::array<Range, max_dimensions> place{};
  PerAxis cell_size{};
  Range time{};
  std::vector<Range> variables{};
};

/// For each component, a range that holds all its values. It may be wider, if an argument occurs more than once.
std::vector<Range> ranges_of(const Formula& formula, const ArgumentRanges& arguments);

}  // namespace mdflux
