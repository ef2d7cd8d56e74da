#pragma once

#include "mdflux/stage/kernel.hpp"

namespace mdflux {

/// Lets the stages of a 2D grid pass over empty cells, whose evolving variables are all zero. It is for an equation
/// in which nothing crosses a face between two such cells, so that each time derivative spreads by one cell at
/// most.
///
/// The rank's cells are grouped into patches of 8 × 8. A patch is *occupied* once a stage's input has had anything
/// near it. It stays so, since later stages also read the earlier ones' states and fluxes. A cell gets the same
/// bits whether or not it is passed over.
class Occupancy {
 public:
  /// A state has so many `rows`, of which the first are `evolving`. A stage also reads the fluxes of so
  /// many cells in a `rim` around those that it updates.
  Occupancy(int rows, int evolving, int rim) : rows_(rows), evolving_(evolving), rim_(rim) {}

  /// Whether the stage is worth a search. A source can fill any cell.
  [[nodiscard]] bool may_pass_over_cells(const StageTask& task) const {
    return !is_full_ && task.derivatives > 0 && task.source == nullptr;
  }

  /// Boxes that do not overlap, and hold every cell that the stage can change. This waits for the input's ghosts.
  [[nodiscard]] std::vector<Box> boxes_to_update(const StageTask& task);

  /// Writes the stage's results outside those boxes: its input, and no flux. That may overwrite what they read.
  void finish_the_rest(const StageTask& task);

 private:
  struct Patch {
    bool is_occupied = false;
    bool is_beside_occupied = false;
    bool is_in_a_box = false;
  };

  /// What an earlier stage has left in the cells of an array that are not occupied: empty states, or else zeros.
  struct Left {
    Block array;
    Box cells;
    bool is_state;
  };

  [[nodiscard]] Patch& at(const Cell& patch) {
    return patches_[(patch[1] - all_.begin[1]) * all_.size()[0] + patch[0] - all_.begin[0]];
  }

  /// Calls `visit` with the stage's cells in each run of `wanted` patches along x.
  template <class Test, class Visit>
  void for_each_run(const StageTask& task, Test wanted, Visit visit);

  /// The cells in which an array is known to hold such values.
  [[nodiscard]] Box known(const Block& array, bool is_state) const;
  /// Notes that the array will hold them in all of the stage's cells, and returns whether it did not already.
  bool must_write(const Left& wanted);

  [[nodiscard]] Index spread(const StageTask& task) const { return task.derivatives + rim_; }

  void make_room(const StageTask& task);
  void occupy(const Box& cells);
  void search(const StageTask& task, const Box& cells);
  Index cover(const Box& patches);

  int rows_, evolving_, rim_;
  Box all_;  // In patches, as are `boxes_`.
  std::vector<Patch> patches_;
  std::vector<Box> boxes_;
  std::vector<Left> left_;
  bool has_grown_ = false;
  bool is_full_ = false;
};

}  // namespace mdflux
