// Many ranks write one HDF5 file.
//
// Rank 0 lays the file out and closes it. Each rank then writes its values straight to their places, and waits for
// the disk. MPI-IO is not used, because it loses some errors and hangs on others.
#pragma once

#include "io/hdf5.hpp"
#include "io/row_aggregator.hpp"

namespace mdflux {

/// This rank's part of one array.
struct LocalArray {
  std::string dataset;
  Subarray box;
  RowAggregator::FillRow fill;
  Index depth = 1;  ///< The values in each entry, which make the dataset's last dimension.
  Index layer = 0;  ///< Which array this is, if the dataset is a stack of them.
};

/// Creates the datasets. Rank 0 calls it.
using LayOut = std::function<void(hdf5::File&)>;

/// Writes this rank's values, given the offset of each dataset in bytes. It must fail on all ranks or on none.
using WriteValues = std::function<void(RawFile&, std::span<const std::int64_t> offsets)>;

/// Writes and publishes a draft. If anything fails on any rank, all throw, and the file of that name stays as it
/// was.
void write_together(const std::string& path, const std::string& label, const LayOut& lay_out,
                    const std::vector<std::string>& datasets, const WriteValues& write_values);

/// Writes a file of arrays on the grid in that way. All arrays in 2D or 3D must have the same box.
void write_together(const std::string& path, const std::string& label, const LayOut& lay_out,
                    const std::vector<LocalArray>& arrays);

}  // namespace mdflux
