#include "solver/discretization.hpp"

#include "setup/scales.hpp"

namespace mdflux {

Point Discretization::sizes_in(const Block& field) {
  const Box owned = grid().owned();
  Point sizes{};
  owned.for_each_line([&](const Cell& line) {
    for (int v = 0; v < layout_.variables; ++v) {
      Pack most = 0.0;
      for (Index i = 0; i < owned.end[0]; i += simd_width)
        most = select(lanes_below(owned.end[0] - i), max(abs(Pack::load(field.at(line)[v] + i)), most), most);
      sizes[v] = std::max(sizes[v], largest_lane(most));
    }
  });
  take_max(sizes);
  return sizes;
}

double Discretization::source_rate(const Block& field, double time, Point sizes, const Scales& measured) {
  const double largest = std::ranges::max(sizes);
  for (double& one : sizes) one = std::max(one, largest > 0.0 ? 1e-6 * largest : 1.0);
  return forcing_at(time).source_rate(field, sizes, near_empty_level(*model_, measured));
}

}  // namespace mdflux
