#pragma once

#include <mpi.h>

#include <vector>

#include "io/portion.hpp"

namespace mdflux {

/// The ranks that lie side by side along x. They trade their pieces of rows for whole rows, which lie next to each
/// other in a file, so that one system call moves many. A rank with fewer rows than such neighbours works alone.
class Team {
 public:
  /// A rank that works alone.
  Team() = default;
  /// All ranks call it.
  explicit Team(const Portion& box);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  /// The box that the members own between them.
  [[nodiscard]] Portion joined(Portion box) const;

  /// How many rows to trade at once, if each entry has `depth` values.
  [[nodiscard]] Index rows_per_batch(const Portion& box, Index depth) const;

  /// Which of a batch's rows this rank holds whole.
  [[nodiscard]] Extent own_rows(Index rows) const { return rows_of(me_, rows); }

  /// Takes this rank's pieces of a batch's rows, and leaves in their place its own rows, whole.
  void gather_rows(std::vector<double>& values, Index rows, Index depth) const;

  /// The reverse.
  void scatter_rows(std::vector<double>& values, Index rows, Index depth) const;

 private:
  struct Messages;

  [[nodiscard]] int size() const { return std::max(static_cast<int>(members_.size()), 1); }
  [[nodiscard]] Extent rows_of(int member, Index rows) const;

  /// This rank's pieces of each member's rows, and each member's pieces of this rank's rows.
  [[nodiscard]] std::pair<Messages, Messages> messages(Index rows, Index depth) const;

  /// Calls `copy(place in the messages, place in the whole rows, values)` for each piece of this rank's own rows.
  template <class Copy>
  void for_each_piece(Index rows, Index depth, Copy copy) const;

  std::vector<Extent> members_;  // Along x. Empty if this rank works alone.
  MPI_Comm comm_ = MPI_COMM_NULL;
  int me_ = 0;
};

}  // namespace mdflux
