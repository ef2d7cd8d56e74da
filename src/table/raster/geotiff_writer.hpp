#pragma once

#include <functional>
#include <span>

#include "grid/domain.hpp"
#include "table/coordinate_system.hpp"

namespace mdflux {

/// Refuses `what`, which is a GeoTIFF, if mdflux was built without the library for those.
void check_geotiff_is_built(const std::string& what);

/// Writes a raster of several bands, from its top row down. One rank uses it.
class GeoTiffWriter {
 public:
  static constexpr double no_data = -9999.0;

  virtual ~GeoTiffWriter() = default;

  /// A row has the bands of its first cell, then those of the second, and so on.
  virtual void add_row(std::span<double> values) = 0;

  /// The file appears only now, and whole.
  virtual void finish() = 0;
};

/// Messages call the file `label`.
std::unique_ptr<GeoTiffWriter> start_geotiff(const std::string& path, const std::string& label,
                                             const Domain& domain, const Cell& cells,
                                             const std::vector<std::string>& bands, const CoordinateSystem& system);

}  // namespace mdflux
