#pragma once

#include "grid/field.hpp"
#include "problem/problem.hpp"

namespace mdflux {

/// A dimension of the output file. This rank writes `count` of its entries.
struct Axis {
  std::string name;
  Index size;
  Index first;
  Index count;
  std::function<double(Index)> coordinate;  ///< Of this rank's entries, from 0.
};

/// A dataset with one row for each frame.
struct Series {
  std::string path;
  std::vector<std::size_t> axes;  ///< After time: a place, and for modes the mode.
  std::function<double(Rows solution, double time, Index place, int mode)> value;
};

struct FrameContents {
  std::vector<Axis> axes;
  std::vector<Series> series;
};

/// The solution, and all that a plot needs beside it. `exact` may be null.
FrameContents frame_contents(const Model& model, const ExactSolution* exact, const Grid& grid,
                             const Layout& layout);

}  // namespace mdflux
