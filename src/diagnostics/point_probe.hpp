#pragma once

#include "setup/physics.hpp"
#include "setup/quantities.hpp"

namespace mdflux {

/// The probed quantities at a place in the domain, which may lie between the cells of several ranks.
///
/// They are interpolated from samples: WENO's point values around the place, or the one value of DG's polynomial.
/// Each sample has one owner, so no ghosts are read, and gathering the samples rounds nothing.
class PointProbe {
 public:
  /// The problem must outlive it.
  PointProbe(const Place& place, const Problem& problem, Grid grid, const Layout& layout);

  /// How many numbers the samples have in all.
  [[nodiscard]] std::size_t size() const { return samples_.size() * quantities_.probed().size(); }

  /// Writes the samples that this rank owns, and leaves the other numbers as they are.
  void sample(const Block& solution, double time, std::span<double> numbers) const;

  /// The probed quantities, from all the ranks' samples, which it overwrites.
  [[nodiscard]] std::span<const double> interpolate(std::span<double> numbers) const;

 private:
  struct Sample {
    Cell cell{};  ///< In the whole grid.
    PerAxis xi{};
    Cell beyond{};  ///< −1 or 1 if it stands for the cell's ghost across the lower or upper side of an axis.
  };

  void locate_in_cell(int axis, double position);
  void locate_between_centres(int axis, double position);
  void avoid_solid(const Place& place);
  /// Turns a cell's state and place into those of the ghost that the sample stands for.
  void cross_sides(const Sample& sample, double time, Point& q, Place& place) const;

  const Problem& problem_;
  Quantities quantities_;
  Grid grid_;
  Layout layout_;
  std::shared_ptr<const Physics> physics_;
  std::vector<Sample> samples_{{}};
  std::size_t nearest_ = 0;  // Of the samples.
  // Each axis doubles the samples. These are the weights of the upper halves, from the last axis to the first.
  std::vector<double> weights_;
};

}  // namespace mdflux
