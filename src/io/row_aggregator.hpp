#pragma once

#include <mpi.h>

#include <vector>

#include "io/raw_file.hpp"
#include "io/subarray.hpp"

namespace mdflux {

/// Two-phase collective I/O for an array on the grid, whose entries hold `depth` values each.
///
/// The ranks that lie side by side along x form a group. They exchange their pieces of rows for whole rows, which
/// are contiguous in a file, so that one system call moves many. With more ranks than rows, each works alone.
class RowAggregator {
 public:
  /// Reads a box of the array from the file.
  using ReadBox = std::function<std::vector<double>(const Subarray&)>;
  /// Supplies one row of this rank's box. It is called once for each row, in order.
  using FillRow = std::function<void(Index row, std::span<double> values)>;

  /// Makes every rank work alone.
  RowAggregator() = default;
  /// Forms the groups. All ranks call this.
  explicit RowAggregator(const Subarray& box);
  RowAggregator(const RowAggregator&) = delete;
  RowAggregator& operator=(const RowAggregator&) = delete;
  ~RowAggregator();

  /// These read and write this rank's `box`. All ranks call them, and all throw if any fails. `offset` is where the
  /// whole array starts in the file, in bytes.
  [[nodiscard]] std::vector<double> read(const Subarray& box, Index depth, const ReadBox& read_box) const;
  void write(const Subarray& box, Index depth, const FillRow& fill, RawFile& file, std::int64_t offset) const;

 private:
  /// The box that the group's members own between them.
  [[nodiscard]] Subarray joined(Subarray box) const;

  /// How many rows the group exchanges at once.
  [[nodiscard]] Index rows_per_batch(const Subarray& box, Index depth) const;

  [[nodiscard]] int size() const { return std::max(static_cast<int>(members_.size()), 1); }

  /// Which of a batch's rows a member holds whole.
  [[nodiscard]] Extent rows_of(int member, Index rows) const;

  /// Turns this rank's pieces of a batch's rows into the whole rows that it holds, or the reverse.
  enum class Into { whole_rows, pieces };
  void redistribute(std::vector<double>& values, Index rows, Index depth, Into into) const;

  std::vector<Extent> members_;  // Along x. Empty if this rank works alone.
  MPI_Comm comm_ = MPI_COMM_NULL;
  int me_ = 0;
};

}  // namespace mdflux
