#pragma once

#include <petscsf.h>

#include <cstdint>
#include <span>

#include "grid/grid.hpp"
#include "mdflux/stage/rows.hpp"
#include "support/petsc.hpp"

namespace mdflux {

/// One rank's communication.
struct Traffic {
  std::int64_t exchanges = 0;
  std::int64_t messages = 0;  ///< Sent to other ranks in exchanges.
  std::int64_t bytes = 0;     ///< In those messages.
  std::int64_t reductions = 0;
  double seconds = 0.0;  ///< Spent in exchanges and reductions, waiting included.
};

/// The ghosts that a step needs: `width` cells deep, and beyond up to `axes_at_once` sides at a time. So 1 means
/// faces alone, 2 edges too, and 3 corners too.
struct HaloShape {
  Index width;
  int axes_at_once;
};

/// All communication within a step passes through here, and is counted.
///
/// Ghosts move through a PetscSF between two buffers, which hold only what is sent and received. The DMDA's own
/// scatter would keep index maps for every cell, and force its interleaved layout on the kernels.
class Halo {
 public:
  Halo(const Grid& grid, int rows, HaloShape shape);
  Halo(const Halo&) = delete;
  Halo& operator=(const Halo&) = delete;
  ~Halo();

  /// Sends the edges of a field. Its ghosts are valid after `finish`.
  void start(const Block& field);
  void finish(const Block& field);

  /// The boxes of ghosts that come from other ranks.
  [[nodiscard]] const std::vector<Box>& received() const { return received_; }

  /// One reduction: each value becomes its maximum over the ranks.
  void take_max(std::span<double> values);

  /// The same for sums, which are exact for integers.
  void take_sum(std::span<std::int64_t> values);

  [[nodiscard]] const Traffic& traffic() const { return traffic_; }
  void reset_traffic() { traffic_ = {}; }

 private:
  template <class Work>
  void communicate(const petsc::Event& event, Work work);

  int rows_;
  std::vector<Box> sent_;
  std::vector<Box> received_;
  int neighbours_ = 0;
  std::vector<double> outgoing_;
  std::vector<double> incoming_;
  MPI_Datatype unit_ = MPI_DATATYPE_NULL;  // A halo's width of cells. Every box holds a whole number of these.
  petsc::Handle<PetscSF, PetscSFDestroy> sf_;
  petsc::Event exchange_event_{"MDHaloExchange"};
  petsc::Event reduction_event_{"MDReduction"};
  Traffic traffic_;
};

}  // namespace mdflux
