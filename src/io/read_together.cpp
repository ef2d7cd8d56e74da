#include "io/read_together.hpp"

#include <algorithm>

#include "support/deferred_error.hpp"

namespace mdflux {
namespace {

/// The largest box within `box` that starts at `row`, and has at most `rows` rows: whole planes, or a part of one.
Portion box_from(Portion box, Index row, Index rows) {
  const auto [i, j, k] = box.indices(row);
  auto& [x, y, z] = box.along;
  const Index planes = j == 0 ? rows / y.count : 0;
  z = {z.size, z.first + k, std::max<Index>(planes, 1)};
  y = {y.size, y.first + j, std::min(y.count - j, rows)};
  return box;
}

}  // namespace

std::vector<double> read_together(const Team& team, const Portion& box, Index depth, const ReadBox& read) {
  std::vector<double> all;
  world::together([&] { all.reserve(box.rows() * box.along[0].count * depth); });
  const Portion joined = team.joined(box);
  const Index length = joined.along[0].count * depth;
  const Index batch = team.rows_per_batch(box, depth);
  DeferredError failure;
  for (Index first = 0; first < box.rows(); first += batch) {
    const Index rows = std::min(batch, box.rows() - first);
    const Extent mine = team.own_rows(rows);
    std::vector<double> values(mine.count * length);
    for (Index done = 0; done < mine.count;) {
      const Portion part = box_from(joined, first + mine.first + done, mine.count - done);
      failure.attempt([&] { std::ranges::copy(read(part), values.begin() + done * length); });
      done += part.rows();
    }
    team.scatter_rows(values, rows, depth);
    all.insert(all.end(), values.begin(), values.end());
  }
  failure.rethrow_together();
  return all;
}

}  // namespace mdflux
