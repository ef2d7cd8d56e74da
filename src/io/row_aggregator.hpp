#pragma once

#include <mpi.h>

#include <vector>

#include "io/portion.hpp"
#include "io/raw_file.hpp"

namespace mdflux {

/// Two-phase collective I/O for an array on the grid, whose entries hold `depth` values each.
///
/// The ranks that lie side by side along x form a group. They exchange their pieces of rows for whole rows, which
/// are contiguous in a file, so that one system call moves many. If a group has more ranks than rows, each works
/// alone.
class RowAggregator {
 public:
  /// Reads a box of the array from the file.
  using ReadBox = std::function<std::vector<double>(const Portion&)>;
  /// Supplies one row of this rank's box. It is called once for each row, in order.
  using FillRow = std::function<void(Index row, std::span<double> values)>;

  /// Makes every rank work alone.
  RowAggregator() = default;
  /// Forms the groups. All ranks call this.
  explicit RowAggregator(const Portion& box);
  RowAggregator(const RowAggregator&) = delete;
  RowAggregator& operator=(const RowAggregator&) = delete;
  ~RowAggregator();

  /// These read and write this rank's `box`. All ranks call them, and all throw if any fails. `offset` is where the
  /// whole array starts in the file, in bytes.
  [[nodiscard]] std::vector<double> read(const Portion& box, Index depth, const ReadBox& read_box) const;
  void write(const Portion& box, Index depth, const FillRow& fill, RawFile& file, std::int64_t offset) const;

 private:
  struct Messages;

  /// The box that the group's members own between them.
  [[nodiscard]] Portion joined(Portion box) const;

  /// How many rows the group exchanges at once.
  [[nodiscard]] Index rows_per_batch(const Portion& box, Index depth) const;

  /// Which of a batch's rows this rank holds whole.
  [[nodiscard]] Extent own_rows(Index rows) const { return rows_of(me_, rows); }

  /// Takes this rank's pieces of a batch's rows, and leaves in their place its own rows, whole.
  void gather_rows(std::vector<double>& values, Index rows, Index depth) const;

  /// Undoes `gather_rows`.
  void scatter_rows(std::vector<double>& values, Index rows, Index depth) const;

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
