#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace mdflux {

/// Where on the Earth a table's coordinates lie, if its file says.
struct CoordinateSystem {
  // As the three tags of a GeoTIFF hold it. They are empty if it is not known.
  std::vector<std::uint16_t> keys;
  std::vector<double> numbers;
  std::string texts;

  bool is_geographic = false;       ///< Whether the coordinates are longitude and latitude.
  bool is_web_mercator = false;     ///< Its lengths are true only at the equator.
  double unit = 1.0;                ///< Of projected coordinates, in metres.
  bool has_values_in_feet = false;  ///< Most files do not say.
};

/// From well-known text, or from ArcInfo's older list of keywords.
CoordinateSystem coordinate_system_of(std::string text);

/// Whether the name of a unit is that of feet.
bool names_feet(const std::string& unit);

/// That of the file with the ending .prj beside an ESRI grid, if there is one.
CoordinateSystem coordinate_system_beside(const std::string& grid);

}  // namespace mdflux
