#include "table/raster/tiff_file.hpp"

#include "support/error.hpp"
#include "table/raster/geotiff_writer.hpp"

#ifdef MDFLUX_HAS_GEOTIFF

#include <array>
#include <cstdarg>
#include <utility>

namespace mdflux {
namespace {

std::string first_failure;
TIFFExtendProc earlier_extender = nullptr;

void keep_failure(const char* /*module*/, const char* format, va_list arguments) {
  std::array<char, 300> text{};
  if (std::vsnprintf(text.data(), text.size(), format, arguments) > 0 && first_failure.empty())
    first_failure = text.data();
}

void add_gdal_tags(TIFF* tiff) {
  static std::string metadata = "GDALMetadata";
  static std::string no_data = "GDALNoDataValue";
  static const std::array<TIFFFieldInfo, 2> tags{
      {{gdal_metadata_tag, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_ASCII, FIELD_CUSTOM, 1, 0, metadata.data()},
       {gdal_no_data_tag, TIFF_VARIABLE, TIFF_VARIABLE, TIFF_ASCII, FIELD_CUSTOM, 1, 0, no_data.data()}}};
  TIFFMergeFieldInfo(tiff, tags.data(), tags.size());
  if (earlier_extender != nullptr) earlier_extender(tiff);
}

}  // namespace

TiffFile open_tiff(const std::string& path, const char* mode) {
  static bool is_set_up = false;
  if (!std::exchange(is_set_up, true)) {
    TIFFSetErrorHandler(keep_failure);
    TIFFSetWarningHandler(nullptr);
    earlier_extender = TIFFSetTagExtender(add_gdal_tags);
  }
  first_failure.clear();
  return {XTIFFOpen(path.c_str(), mode), XTIFFClose};
}

std::string tiff_failure() {
  return first_failure.empty() ? "the TIFF library gave no reason" : std::exchange(first_failure, "");
}

void check_geotiff_is_built(const std::string& /*what*/) {}

}  // namespace mdflux

#else

void mdflux::check_geotiff_is_built(const std::string& what) {
  refuse(what, " is a GeoTIFF, and this mdflux was built without libgeotiff; install that library ",
         "(libgeotiff-dev on Debian) and build again");
}

#endif
