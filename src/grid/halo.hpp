#pragma once

#include <petscdmda.h>

#include <span>

#include "grid/grid.hpp"
#include "grid/traffic.hpp"
#include "mdflux/stage/rows.hpp"
#include "support/petsc.hpp"

namespace mdflux {

/// All communication within a step passes through here, and is counted.
///
/// The DMDA holds only the `width` cells at each end of every rank. One over all cells would keep 50 bytes of
/// index maps for each Euler cell, and force its interleaved layout on the kernels.
class Halo {
 public:
  Halo(const Grid& grid, int rows, Index width);

  /// Sends the edges of a field. Its ghosts are valid after `finish`.
  void start(Rows field);
  void finish(Rows field);

  /// One reduction: each value becomes its maximum over the ranks.
  void take_max(std::span<double> values);

  [[nodiscard]] const Traffic& traffic() const { return traffic_; }
  void reset_traffic() { traffic_ = {}; }

 private:
  template <class Work>
  void communicate(const petsc::Event& event, Work work);

  Grid grid_;
  int rows_;
  Index width_;
  petsc::Handle<DM, DMDestroy> dm_;
  petsc::Handle<Vec, VecDestroy> edges_;
  petsc::Handle<Vec, VecDestroy> with_ghosts_;
  petsc::Event exchange_event_{"MDHaloExchange"};
  petsc::Event reduction_event_{"MDReduction"};
  Traffic traffic_;
};

}  // namespace mdflux
