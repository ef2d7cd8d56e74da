#pragma once

#include "mdflux/physics/water/water_over_bed.hpp"
#include "setup/physics.hpp"
#include "table/table_data.hpp"

namespace mdflux {

struct Water {
  int dimensions;
  double gravity;
  bool has_bed = false;
  double manning = 0.0;
};

std::shared_ptr<const Balance> balance_of(const Water& water);
std::shared_ptr<const Physics> make_physics(const Water& water);

template <int D>
std::shared_ptr<const Physics> make_physics(const ShallowWater<D>& eq) {
  return make_physics(Water{D, eq.gravity});
}

template <int D>
std::shared_ptr<const Physics> make_physics(const WaterOverBed<D>& eq) {
  return make_physics(Water{D, eq.flat.gravity, true, eq.manning});
}

/// The greatest depth in any rank's cells.
[[nodiscard]] double deepest_water(const Grid& grid, const Block& solution);

/// Flood maps hold the greatest depth, level and speed that each cell has had, and the time at which the wave
/// arrived.
std::vector<Option> flood_map_options();
std::optional<MapPlan> read_flood_maps(Options& options, const Description& equation);

/// Warns if the bed comes from a table in longitude and latitude, and its formula takes those for lengths.
void warn_of_degrees(const Settings& settings);

inline const Option terrain_option{"terrain", "FILE", "",
                                   "shallow water on the grid and bed of a raster; cells without data are solid",
                                   Role::defining};
Site read_terrain(Options& options);

/// Refuses a terrain whose coordinates or heights are not in metres. Messages start with its `label`.
void check_units_of_terrain(const std::string& label, const std::string& path, const TableData& data);

Option discharge_option(int axis, int side);
void spread_discharge(const Water& water, const Model& model, int axis, int side, GivenState& given);

}  // namespace mdflux
