#pragma once

#include "diagnostics/time_means.hpp"
#include "io/hdf5.hpp"
#include "setup/physics.hpp"
#include "setup/quantities.hpp"

namespace mdflux {

/// A list of coordinates.
struct Coordinates {
  std::string name;
  Extent extent;                            ///< What this rank writes of it.
  std::function<double(Index)> coordinate;  ///< Takes an index into the whole axis.
};

/// A dataset with one array for each frame, or one for all.
struct Series {
  std::string path;
  std::vector<std::string> axes;  ///< After time, in the dataset's order.
  Subarray box;
  std::function<void(Index row, double time, std::span<double> values)> fill;  ///< Gives a row of this rank's part.
  int modes = 0;  ///< The length of a last dimension for DG's modes, or 0 if it has none.
  std::function<void(double time)> prepare{};  ///< If it is set, all ranks call it before a frame's `fill`.

  [[nodiscard]] int depth() const { return std::max(modes, 1); }

  /// The shape of one frame, and where a part of the grid lies in it.
  [[nodiscard]] hdf5::Shape shape() const;
  [[nodiscard]] hdf5::Slab slab(const Subarray& part) const;
};

struct FrameContents {
  SolutionView solution;
  std::vector<Coordinates> axes;
  std::vector<Series> series;       ///< Those of /fields come first.
  std::vector<Series> constants{};  ///< The equation's coefficients and the solid cells, which are written once.

  /// Gives a row of this rank's part of a series. Refuses a value that is not finite, naming its place.
  void evaluate(const Series& one, double time, Index row, std::span<double> values) const;
};

/// The dataset of the coordinates of the cells' faces along an axis. Only 2D and 3D have them.
inline std::string faces_name(int axis) { return std::string(axis_names[axis]) + "_faces"; }

/// The solution, and all that a plot needs beside it. If any measures are `chosen`, it has only those and the
/// coefficients. `exact` may be null. All values are zero in a solid cell.
FrameContents frame_contents(const Quantities& quantities, const std::vector<Measure>& chosen,
                             const ExactSolution* exact, const Grid& grid, const SolutionView& solution,
                             Sampler& sampler);

/// Gives each frame the maps as they are at its time.
void add_maps(const Maps& maps, const std::vector<std::string>& names, FrameContents& contents);
void add_means(const TimeMeans& means, FrameContents& contents);

}  // namespace mdflux
