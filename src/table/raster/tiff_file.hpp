// What the reader and the writer of GeoTIFF share. They use libtiff and libgeotiff.
#pragma once

#ifdef MDFLUX_HAS_GEOTIFF

#include <xtiffio.h>

#include <memory>
#include <string>

namespace mdflux {

/// GDAL's tags for the names and scales of bands, and for the value that stands for no data.
inline constexpr std::uint32_t gdal_metadata_tag = 42112;
inline constexpr std::uint32_t gdal_no_data_tag = 42113;

using TiffFile = std::unique_ptr<TIFF, decltype(&XTIFFClose)>;

/// Null if that fails. The libraries then print nothing, and know GDAL's tags.
TiffFile open_tiff(const std::string& path, const char* mode);

/// What the library said of its first failure since the last call.
std::string tiff_failure();

}  // namespace mdflux

#endif
