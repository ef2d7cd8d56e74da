#include "io/team.hpp"

#include <algorithm>

#include "support/world.hpp"

namespace mdflux {

struct Team::Messages {
  std::vector<int> counts;
  std::vector<int> starts;
  int total = 0;

  void add(Index count) {
    counts.push_back(static_cast<int>(count));
    starts.push_back(total);
    total += counts.back();
  }

  /// Sends these, and returns the ones that are `expected`.
  [[nodiscard]] std::vector<double> trade(const std::vector<double>& values, const Messages& expected,
                                          MPI_Comm comm) const {
    std::vector<double> received(expected.total);
    MPI_Alltoallv(values.data(), counts.data(), starts.data(), MPI_DOUBLE, received.data(), expected.counts.data(),
                  expected.starts.data(), MPI_DOUBLE, comm);
    return received;
  }
};

Team::Team(const Portion& box) {
  const auto& [x, y, z] = box.along;
  MPI_Comm_split(MPI_COMM_WORLD, static_cast<int>(z.first * y.size + y.first), 0, &comm_);
  int size = 0;
  MPI_Comm_size(comm_, &size);
  if (size > box.rows()) return;
  MPI_Comm_rank(comm_, &me_);
  members_.resize(size);
  MPI_Allgather(&x, sizeof x, MPI_BYTE, members_.data(), sizeof x, MPI_BYTE, comm_);
}

Team::~Team() {
  if (comm_ != MPI_COMM_NULL) MPI_Comm_free(&comm_);
}

Portion Team::joined(Portion box) const {
  if (size() > 1) box.along[0] = {box.along[0].size, 0, box.along[0].size};
  return box;
}

Index Team::rows_per_batch(const Portion& box, Index depth) const {
  constexpr Index values_per_member = 1 << 17;  // A megabyte.
  return size() * std::max<Index>(values_per_member / (box.along[0].size * depth), 1);
}

Extent Team::rows_of(int member, Index rows) const {
  const Index first = rows * member / size();
  return {rows, first, rows * (member + 1) / size() - first};
}

std::pair<Team::Messages, Team::Messages> Team::messages(Index rows, Index depth) const {
  Messages my_pieces;
  Messages my_rows;
  for (int m = 0; m < size(); ++m) {
    my_pieces.add(rows_of(m, rows).count * members_[me_].count * depth);
    my_rows.add(own_rows(rows).count * members_[m].count * depth);
  }
  return {my_pieces, my_rows};
}

template <class Copy>
void Team::for_each_piece(Index rows, Index depth, Copy copy) const {
  Index piece = 0;
  for (const Extent& x : members_) {
    for (Index row = 0; row < own_rows(rows).count; ++row, piece += x.count * depth)
      copy(piece, (row * x.size + x.first) * depth, x.count * depth);
  }
}

void Team::gather_rows(std::vector<double>& values, Index rows, Index depth) const {
  if (size() == 1) return;
  const auto [my_pieces, my_rows] = messages(rows, depth);
  const std::vector<double> pieces = my_pieces.trade(values, my_rows, comm_);
  values.resize(pieces.size());
  for_each_piece(rows, depth, [&](Index piece, Index whole, Index count) {
    std::copy_n(pieces.data() + piece, count, values.data() + whole);
  });
}

void Team::scatter_rows(std::vector<double>& values, Index rows, Index depth) const {
  if (size() == 1) return;
  const auto [my_pieces, my_rows] = messages(rows, depth);
  std::vector<double> pieces(my_rows.total);
  for_each_piece(rows, depth, [&](Index piece, Index whole, Index count) {
    std::copy_n(values.data() + whole, count, pieces.data() + piece);
  });
  values = my_rows.trade(pieces, my_pieces, comm_);
}

}  // namespace mdflux
