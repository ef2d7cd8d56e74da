#include "physics/water/water.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

const Option maps_wanted{"output_maps", "", "",
                         "shallow water: add each cell's greatest depth, level and speed, and the wave's arrival",
                         Role::defining};
const Option maps_raster{"output_raster", "FILE", "", "write those maps as a GeoTIFF when the run ends"};
const Option maps_film{"output_maps_film", "DEPTH", "",
                       "thinner water counts as none; by default 1e-4 of the deepest at the start", Role::defining};
const Option maps_arrival{"output_maps_arrival", "HEIGHT", "",
                          "the change of level that counts as arrival; by default the film's depth",
                          Role::defining};

double default_film(const Grid& grid, const Block& initial) {
  const double depth = deepest_water(grid, initial);
  if (depth <= 0.0) {
    refuse("nothing is wet at the start, so -output_maps has no depth to judge by; ",
           "give -output_maps_film, the depth above which a cell counts as flooded");
  }
  return 1e-4 * depth;
}

/// Of WENO's point values or DG's means.
class FloodMaps final : public Maps {
 public:
  enum Map { max_depth, max_speed, arrival_time, max_level };
  enum Row { deepest, square_of_fastest, arrived, initial_depth, rows, saved_rows = initial_depth };

  /// Water no deeper than `film` counts as none. The wave has arrived once the level has changed by over `arrival`.
  FloodMaps(Grid grid, const Block& initial, int bed, double film, double arrival)
      : grid_(std::move(grid)), bed_(bed), film_(film), arrival_(arrival) {
    constexpr double never = -1.0;
    grid_.owned().for_each_line([&](const Cell& line) {
      for (Index i = 0; i < grid_.axes[0].owned; i += simd_width)
        store(block_.at(line), i, State<Pack, rows>{0.0, 0.0, never, Pack::load(initial.at(line)[0] + i)});
    });
    FloodMaps::update(initial, 0.0);
  }

  /// The bed does not move, so the depth tells all about the level.
  void update(const Block& solution, double time) override {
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

  void read(int map, Rows water, const Cell& line, std::span<double> values) const override {
    const double* row = block_.at(line)[std::array<int, 4>{deepest, square_of_fastest, arrived, deepest}[map]];
    for (Index i = 0; i < std::ssize(values); ++i) {
      values[i] = map == max_speed ? std::sqrt(row[i]) : row[i];
      if (map == max_level && !grid_.is_solid(moved(line, 0, i))) values[i] += water[bed_][i];
    }
  }

  [[nodiscard]] Block storage() const override { return block_; }

  [[nodiscard]] std::map<std::string, std::string> attributes() const override {
    return {{"maps_film", exact_text(film_)}, {"maps_arrival", exact_text(arrival_)}};
  }

 private:
  Grid grid_;
  int bed_;  // Its row, if there is one.
  double film_;
  double arrival_;
  Field field_{rows, grid_.owned()};
  Block block_ = field_.block();
};

}  // namespace

std::vector<Option> flood_map_options() { return {maps_wanted, maps_raster, maps_film, maps_arrival}; }

std::optional<MapPlan> read_flood_maps(Options& options, const Description& equation) {
  if (options.has(maps_raster)) options.add({{maps_wanted.name, "true", ""}}, Layer::problem);
  if (!options.has(maps_wanted) || !options.flag(maps_wanted)) return std::nullopt;
  const auto read = [&](const Option& option) {
    return options.has(option) ? std::optional(options.number_above(option, 0.0)) : std::nullopt;
  };
  const auto start = [bed = equation.size() - 1, film = read(maps_film), arrival = read(maps_arrival)](
                         const Grid& grid, const Block& initial) {
    const double depth = film ? *film : default_film(grid, initial);
    return std::make_unique<FloodMaps>(grid, initial, bed, depth, arrival.value_or(depth));
  };
  MapPlan plan{{"max_depth", "max_speed", "arrival_time"}, FloodMaps::rows, FloodMaps::saved_rows, start};
  if (!equation.coefficients.empty()) plan.names.emplace_back("max_level");  // Over a flat bed it is the depth.
  return plan;
}

}  // namespace mdflux
