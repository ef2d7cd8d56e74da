#pragma once

#include <algorithm>
#include <functional>
#include <string>

#include "mdflux/stage/box.hpp"

namespace mdflux {

using Place = PerAxis;

inline constexpr std::array axis_names{"x", "y", "z"};

/// The lower and the upper side of each axis.
inline constexpr std::array side_names{"left", "right", "bottom", "top", "back", "front"};

enum class Boundary { periodic, outflow, wall, no_slip, fixed, given, mixed };

/// Whether nothing flows through such a side. Its ghosts lie where the mirror images of the cells do.
inline bool is_closed(Boundary kind) { return kind == Boundary::wall || kind == Boundary::no_slip; }

/// The domain along one axis.
struct Interval {
  double lower = 0.0;
  double upper = 1.0;
  Boundary left = Boundary::periodic;
  Boundary right = Boundary::periodic;
  /// For a `mixed` side, its kind at a place on it.
  std::array<std::function<Boundary(const Place&)>, 2> kind_along{};

  [[nodiscard]] double length() const { return upper - lower; }
  [[nodiscard]] bool periodic() const { return left == Boundary::periodic; }
  [[nodiscard]] Boundary kind(int side) const { return side == 0 ? left : right; }
  [[nodiscard]] bool has_side(Boundary wanted) const { return left == wanted || right == wanted; }
  /// Whether the ghosts beyond a side may jump from the cells, or waves may pass it.
  [[nodiscard]] bool needs_upwinding(int side) const { return !periodic() && kind(side) != Boundary::wall; }
  [[nodiscard]] double end(int side) const { return side == 0 ? lower : upper; }

  /// The largest magnitude of a coordinate, to which their rounding errors are proportional.
  [[nodiscard]] double magnitude() const { return std::max(abs(lower), abs(upper)); }

  /// A distance of a few rounding errors. What data do over less than this has no meaning.
  [[nodiscard]] double rounding_length() const { return 1e-15 * magnitude(); }

  /// The place `cell` cells from the left end, if there are `cells`. On [−a, a] it is exactly symmetric.
  [[nodiscard]] double place(double cell, Index cells) const {
    const long double from_left = cell;
    return static_cast<double>(((cells - from_left) * lower + from_left * upper) / cells);
  }

  /// The same place of a periodic interval, inside it.
  [[nodiscard]] double wrapped(double x) const { return x - length() * std::floor((x - lower) / length()); }
};

struct Domain {
  int dimensions = 1;
  std::array<Interval, max_dimensions> axes;

  [[nodiscard]] PerAxis cell_size(const Cell& cells) const {
    PerAxis size{};
    for (int axis = 0; axis < dimensions; ++axis)
      size[axis] = axes[axis].length() / static_cast<double>(cells[axis]);
    return size;
  }
};

/// The number, from 0 to `cells` − 1, of a cell that may lie beyond the ends of a periodic axis.
inline Index wrapped_into(Index cell, Index cells) { return (cell % cells + cells) % cells; }

/// A box of `count` cells along each of the first `dimensions` axes.
inline Box cube_of(int dimensions, Index count) {
  return {{}, {count, dimensions > 1 ? count : 1, dimensions > 2 ? count : 1}};
}

/// "x = 0.5, y = 2".
std::string describe_place(const Place& place, int dimensions);

/// "64 x 32" for cells or ranks along each axis, or with another separator.
std::string describe_counts(const Cell& counts, int dimensions, const std::string& separator = " x ");

}  // namespace mdflux
