#include "io/row_aggregator.hpp"

#include <algorithm>

#include "support/deferred_error.hpp"

namespace mdflux {
namespace {

/// The largest box within `box` that starts at `row`, and has at most `rows` rows: whole planes, or a part of one.
Subarray box_from(Subarray box, Index row, Index rows) {
  const auto [i, j, k] = box.indices(row);
  auto& [x, y, z] = box.along;
  const Index planes = j == 0 ? rows / y.count : 0;
  z = {z.size, z.first + k, std::max<Index>(planes, 1)};
  y = {y.size, y.first + j, std::min(y.count - j, rows)};
  return box;
}

/// Writes `values` as the rows of `box` from `row` on, with one call for each run that is unbroken in the file.
void write_rows(RawFile& file, std::int64_t offset, const Subarray& box, Index depth, Index row,
                std::span<const double> values) {
  const Index length = box.along[0].count;
  while (!values.empty()) {
    const Index start = box.start_of(row);
    Index run = 0;
    for (; run * depth < std::ssize(values) && box.start_of(row) == start + run; ++row) run += length;
    file.write(offset + start * depth * Index{sizeof(double)}, std::as_bytes(values.first(run * depth)));
    values = values.subspan(run * depth);
  }
}

/// One side of an MPI_Alltoallv.
struct Messages {
  std::vector<int> counts;
  std::vector<int> starts;
  int total = 0;

  void add(Index count) {
    counts.push_back(static_cast<int>(count));
    starts.push_back(total);
    total += counts.back();
  }

  /// Sends these, and returns the ones that are `expected`.
  [[nodiscard]] std::vector<double> exchange(const std::vector<double>& values, const Messages& expected,
                                             MPI_Comm comm) const {
    std::vector<double> received(expected.total);
    MPI_Alltoallv(values.data(), counts.data(), starts.data(), MPI_DOUBLE, received.data(), expected.counts.data(),
                  expected.starts.data(), MPI_DOUBLE, comm);
    return received;
  }
};

}  // namespace

RowAggregator::RowAggregator(const Subarray& box) {
  const auto& [x, y, z] = box.along;
  MPI_Comm_split(MPI_COMM_WORLD, static_cast<int>(z.first * y.size + y.first), 0, &comm_);
  int size = 0;
  MPI_Comm_size(comm_, &size);
  if (size > box.rows()) return;
  MPI_Comm_rank(comm_, &me_);
  members_.resize(size);
  MPI_Allgather(&x, sizeof x, MPI_BYTE, members_.data(), sizeof x, MPI_BYTE, comm_);
}

RowAggregator::~RowAggregator() {
  if (comm_ != MPI_COMM_NULL) MPI_Comm_free(&comm_);
}

Subarray RowAggregator::joined(Subarray box) const {
  if (size() > 1) box.along[0] = {box.along[0].size, 0, box.along[0].size};
  return box;
}

Index RowAggregator::rows_per_batch(const Subarray& box, Index depth) const {
  constexpr Index values_per_member = 1 << 17;  // A megabyte.
  return size() * std::max<Index>(values_per_member / (box.along[0].size * depth), 1);
}

Extent RowAggregator::rows_of(int member, Index rows) const {
  const Index first = rows * member / size();
  return {rows, first, rows * (member + 1) / size() - first};
}

void RowAggregator::redistribute(std::vector<double>& values, Index rows, Index depth, Into into) const {
  if (size() == 1) return;
  const Index own_rows = rows_of(me_, rows).count;
  Messages my_pieces;  // This rank's pieces of each member's rows.
  Messages my_rows;    // Each member's pieces of this rank's rows.
  for (int m = 0; m < size(); ++m) {
    my_pieces.add(rows_of(m, rows).count * members_[me_].count * depth);
    my_rows.add(own_rows * members_[m].count * depth);
  }
  const bool gathers = into == Into::whole_rows;
  std::vector<double> pieces =
      gathers ? my_pieces.exchange(values, my_rows, comm_) : std::vector<double>(my_rows.total);
  values.resize(pieces.size());
  double* piece = pieces.data();
  for (const Extent& x : members_) {
    for (Index row = 0; row < own_rows; ++row, piece += x.count * depth) {
      double* in_row = values.data() + (row * x.size + x.first) * depth;
      std::copy_n(gathers ? piece : in_row, x.count * depth, gathers ? in_row : piece);
    }
  }
  if (!gathers) values = my_rows.exchange(pieces, my_pieces, comm_);
}

std::vector<double> RowAggregator::read(const Subarray& box, Index depth, const ReadBox& read_box) const {
  std::vector<double> all;
  world::together([&] { all.reserve(box.rows() * box.along[0].count * depth); });
  const Index length = joined(box).along[0].count * depth;
  const Index batch = rows_per_batch(box, depth);
  DeferredError error;  // A rank that has failed must go on exchanging rows, or its group would wait for ever.
  for (Index first = 0; first < box.rows(); first += batch) {
    const Index rows = std::min(batch, box.rows() - first);
    const Extent mine = rows_of(me_, rows);
    std::vector<double> values(mine.count * length);
    for (Index done = 0; done < mine.count;) {
      const Subarray part = box_from(joined(box), first + mine.first + done, mine.count - done);
      error.attempt([&] { std::ranges::copy(read_box(part), values.begin() + done * length); });
      done += part.rows();
    }
    redistribute(values, rows, depth, Into::pieces);
    all.insert(all.end(), values.begin(), values.end());
  }
  error.rethrow_together();
  return all;
}

void RowAggregator::write(const Subarray& box, Index depth, const FillRow& fill, RawFile& file,
                          std::int64_t offset) const {
  const Index length = box.along[0].count * depth;
  const Index batch = rows_per_batch(box, depth);
  std::vector<double> values;
  world::together([&] { values.reserve(std::min(batch, box.rows()) * length); });
  DeferredError error;
  for (Index first = 0; first < box.rows(); first += batch) {
    const Index rows = std::min(batch, box.rows() - first);
    values.resize(rows * length);
    error.attempt([&] {
      for (Index row = 0; row < rows; ++row) fill(first + row, std::span(values).subspan(row * length, length));
    });
    redistribute(values, rows, depth, Into::whole_rows);
    error.attempt([&] { write_rows(file, offset, joined(box), depth, first + rows_of(me_, rows).first, values); });
  }
  error.rethrow_together();
}

}  // namespace mdflux
