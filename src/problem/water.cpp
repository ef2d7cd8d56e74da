#include "problem/water.hpp"

#include "support/error.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

// The rows of the maps' block.
constexpr int deepest = 0;
constexpr int square_of_fastest = 1;
constexpr int arrived = 2;
constexpr int initial_depth = 3;

double default_film(const Grid& grid, const Block& initial) {
  const double depth = deepest_water(grid, initial);
  if (depth <= 0.0) {
    refuse("nothing is wet at the start, so -output_maps has no depth to judge by; ",
           "give -output_maps_film, the depth above which a cell counts as flooded");
  }
  return 1e-4 * depth;
}

}  // namespace

double deepest_water(const Grid& grid, const Block& solution) {
  double depth = 0.0;
  grid.owned().for_each_cell([&](const Cell& cell) { depth = std::max(depth, *solution.at(cell)[0]); });
  return world::max(depth);
}

FloodMaps::FloodMaps(const Model& model, Grid grid, const Block& initial, const Thresholds& thresholds)
    : grid_(std::move(grid)),
      has_bed_(has_bed(model)),
      film_(thresholds.film ? *thresholds.film : default_film(grid_, initial)),
      arrival_(thresholds.arrival.value_or(film_)),
      storage_(rows, grid_.owned()) {
  grid_.owned().for_each_line([&](const Cell& line) {
    for (Index i = 0; i < grid_.axes[0].owned; i += simd_width)
      store(block_.at(line), i, State<Pack, rows>{0.0, 0.0, never, Pack::load(initial.at(line)[0] + i)});
  });
  update(initial, 0.0);
}

/// The bed does not move, so the depth tells all about the level.
void FloodMaps::update(const Block& solution, double time) {
  const Index cells = grid_.axes[0].owned;
  const bool has_v = grid_.dimensions > 1;
  grid_.owned().for_each_line([&, film = film_, arrival = arrival_](const Cell& line) {
    const Rows water = solution.at(line);
    const Rows maps = block_.at(line);
    for (Index i = 0; i < cells; i += simd_width) {
      const Pack h = Pack::load(water[0] + i);
      const Pack per_depth = select(h > film, 1.0 / h, 0.0);
      const Pack u = per_depth * Pack::load(water[1] + i);
      const Pack v = has_v ? per_depth * Pack::load(water[2] + i) : 0.0;
      auto known = load<rows>(maps, i);
      known[deepest] = max(known[deepest], select(h > film, h, 0.0));
      known[square_of_fastest] = max(known[square_of_fastest], no_fma(u * u) + no_fma(v * v));
      const Mask has_changed = (abs(h - known[initial_depth]) > arrival) & (known[deepest] > 0.0);
      known[arrived] = select(has_changed & (known[arrived] < 0.0), time, known[arrived]);
      store_leading<saved_rows>(maps, i, known);
    }
  });
}

void FloodMaps::read(Map map, Rows water, const Cell& line, std::span<double> values) const {
  const Rows maps = block_.at(line);
  for (Index i = 0; double& value : values) {
    switch (map) {
      case max_depth:
        value = maps[deepest][i];
        break;
      case max_speed:
        value = std::sqrt(maps[square_of_fastest][i]);
        break;
      case arrival_time:
        value = maps[arrived][i];
        break;
      case max_level:
        value = maps[deepest][i] + water[grid_.dimensions + 1][i];
        break;
    }
    ++i;
  }
}

}  // namespace mdflux
