// One band of a GeoTIFF, by its tiles or its strips.
#include "support/error.hpp"
#include "support/text.hpp"
#include "table/raster/geotiff_writer.hpp"
#include "table/raster/raster.hpp"
#include "table/raster/tiff_file.hpp"

#ifdef MDFLUX_HAS_GEOTIFF

#include <geo_normalize.h>
#include <geotiffio.h>

#include <cstring>
#include <regex>

namespace mdflux {
namespace {

using Decoder = double (*)(const unsigned char*);

template <class Number>
double decoded(const unsigned char* bytes) {
  Number number{};
  std::memcpy(&number, bytes, sizeof number);
  return static_cast<double>(number);
}

const std::map<std::pair<int, int>, Decoder> decoders{
    {{SAMPLEFORMAT_UINT, 8}, decoded<std::uint8_t>},   {{SAMPLEFORMAT_INT, 8}, decoded<std::int8_t>},
    {{SAMPLEFORMAT_UINT, 16}, decoded<std::uint16_t>}, {{SAMPLEFORMAT_INT, 16}, decoded<std::int16_t>},
    {{SAMPLEFORMAT_UINT, 32}, decoded<std::uint32_t>}, {{SAMPLEFORMAT_INT, 32}, decoded<std::int32_t>},
    {{SAMPLEFORMAT_IEEEFP, 32}, decoded<float>},       {{SAMPLEFORMAT_IEEEFP, 64}, decoded<double>}};

void say_nothing(gtiff* /*keys*/, int /*level*/, const char* /*format*/, ...) {}

class GeoTiffBand final : public RasterFile {
 public:
  /// The mode keeps the library from mapping the whole file into memory.
  explicit GeoTiffBand(const TableSource& source)
      : name_(in_quotes(source.path)), tiff_(open_tiff(source.path, "rm")) {
    if (!tiff_) refuse(name_, " is no valid TIFF file: ", tiff_failure());
    refuse_mask();
    choose_band(source.column);
    read_meaning();
    place_cells(read_coordinate_system());
    if (TIFFIsTiled(tiff_.get()) != 0) {
      block_columns = field<std::uint32_t>(TIFFTAG_TILEWIDTH);
      block_rows = field<std::uint32_t>(TIFFTAG_TILELENGTH);
      bytes_.resize(TIFFTileSize(tiff_.get()));
    } else {
      rows_in_strip_ = field<std::uint32_t>(TIFFTAG_ROWSPERSTRIP);
      block_columns = columns();
      // Each block decodes its strip from the start, so long strips get long blocks.
      block_rows = std::min(std::clamp(rows_in_strip_, 100'000 / columns() + 1, 1'000'000 / columns() + 1), rows());
      bytes_.resize(TIFFScanlineSize(tiff_.get()));
    }
  }

  void read(std::size_t column, std::size_t row, std::span<double> values) override {
    TIFF* tiff = tiff_.get();
    if (rows_in_strip_ == 0) {
      const std::uint32_t tile = TIFFComputeTile(tiff, column, row, 0, plane_);
      return convert(is_written(tile) && checked(TIFFReadEncodedTile(tiff, tile, bytes_.data(), -1)), values);
    }
    for (std::size_t at = row - row % rows_in_strip_; at < std::min(row + block_rows, rows()); ++at) {
      const bool has_bytes = is_written(TIFFComputeStrip(tiff, at, plane_)) &&
                             checked(TIFFReadScanline(tiff, bytes_.data(), at, plane_));
      if (at >= row) convert(has_bytes, values.subspan((at - row) * columns(), columns()));
    }
  }

 private:
  template <class Value>
  [[nodiscard]] Value field(std::uint32_t tag) const {
    Value value{};
    TIFFGetFieldDefaulted(tiff_.get(), tag, &value);
    return value;
  }

  template <class Value>
  [[nodiscard]] std::vector<Value> list(std::uint32_t tag) const {
    std::uint16_t count = 0;
    Value* values = nullptr;
    if (TIFFGetField(tiff_.get(), tag, &count, &values) == 0) return {};
    return {values, values + count};
  }

  [[nodiscard]] std::string text(std::uint32_t tag) const {
    const char* found = nullptr;
    return TIFFGetField(tiff_.get(), tag, &found) != 0 ? found : "";
  }

  [[nodiscard]] bool checked(tmsize_t result) const {
    if (result < 0) fail_on_file("cannot read ", name_, ": ", tiff_failure());
    return true;
  }

  /// A sparse file leaves out the blocks that have no data.
  [[nodiscard]] bool is_written(std::uint32_t block) const {
    return TIFFGetStrileByteCount(tiff_.get(), block) > 0;
  }

  void convert(bool has_bytes, std::span<double> values) const {
    for (std::size_t k = 0; k < values.size(); ++k) {
      const double raw = has_bytes ? decode_(&bytes_[first_byte_ + k * bytes_in_cell_]) : no_data_.value_or(0.0);
      const bool is_missing = std::isnan(raw) || (no_data_ && matches_fill_value(raw, *no_data_));
      values[k] = is_missing ? missing_value : raw * scale_ + offset_;
    }
  }

  /// What lies under a mask would be taken for data.
  void refuse_mask() {
    while (TIFFReadDirectory(tiff_.get()) != 0) {
      if ((field<std::uint32_t>(TIFFTAG_SUBFILETYPE) & FILETYPE_MASK) != 0)
        refuse(name_, " marks its gaps with a mask; give them a value instead, with gdalwarp -dstnodata -9999");
    }
    std::ignore = checked(TIFFSetDirectory(tiff_.get(), 0) - 1);
  }

  void choose_band(const std::string& wanted) {
    const int bands = field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL);
    while (band_ < bands && wanted != std::to_string(band_ + 1)) ++band_;
    if (wanted.empty() && bands == 1) band_ = 0;
    if (band_ == bands)
      refuse(name_, " has ", bands, bands == 1 ? " band" : " bands", "; choose one by its number, as in FILE:1");
    const int bits = field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE);
    const auto decoder = decoders.find({field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT), bits});
    if (decoder == decoders.end())
      refuse(name_, " has numbers of ", bits, " bits that mdflux cannot read; use gdal_translate -ot Float32");
    decode_ = decoder->second;
    const bool has_planes = field<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    plane_ = has_planes ? band_ : 0;
    first_byte_ = has_planes ? 0 : band_ * bits / 8;
    bytes_in_cell_ = (has_planes ? 1 : bands) * bits / 8;
  }

  /// GDAL keeps a band's scale, offset and unit as XML.
  void read_meaning() {
    const std::string metadata = text(gdal_metadata_tag);
    const auto item = [&](const char* role) {
      std::smatch found;
      std::regex_search(metadata, found, std::regex(concat("sample=\"", band_, "\" role=\"", role, "\">([^<]*)")));
      return found.str(1);
    };
    scale_ = parse_plain_number(item("scale")).value_or(1.0);
    offset_ = parse_plain_number(item("offset")).value_or(0.0);
    header.system.has_values_in_feet = names_feet(item("unittype"));
    if (const std::string fill = text(gdal_no_data_tag); !fill.empty())
      no_data_ = parse_plain_number(trimmed(fill)).value_or(missing_value);
  }

  /// Returns whether the file places the centre of its first cell, and not the corner.
  bool read_coordinate_system() {
    CoordinateSystem& system = header.system;
    system.keys = list<std::uint16_t>(TIFFTAG_GEOKEYDIRECTORY);
    system.numbers = list<double>(TIFFTAG_GEODOUBLEPARAMS);
    system.texts = text(TIFFTAG_GEOASCIIPARAMS);
    const std::unique_ptr<GTIF, decltype(&GTIFFree)> keys(GTIFNewEx(tiff_.get(), say_nothing, nullptr), GTIFFree);
    if (!keys) refuse(name_, " has a coordinate system that is not valid");
    const auto code = [&](geokey_t key) {
      std::uint16_t value = 0;
      GTIFKeyGetSHORT(keys.get(), key, &value, 0, 1);
      return value;
    };
    system.is_geographic = code(GTModelTypeGeoKey) == ModelTypeGeographic;
    system.is_web_mercator =
        code(ProjectedCSTypeGeoKey) == 3857 ||
        std::regex_search(lower_case(system.texts), std::regex("web_mercator|pseudo.mercator"));
    system.has_values_in_feet |=
        code(VerticalUnitsGeoKey) == Linear_Foot || code(VerticalUnitsGeoKey) == Linear_Foot_US_Survey;
    system.has_values_in_feet |= system.texts.find("height (ft") != std::string::npos;  // As EPSG names them.
    GTIFDefn definition{};
    const bool is_projected = code(GTModelTypeGeoKey) == ModelTypeProjected;
    if (is_projected && code(ProjLinearUnitsGeoKey) != Linear_Meter && GTIFGetDefn(keys.get(), &definition) != 0)
      system.unit = definition.UOMLengthInMeters;
    return code(GTRasterTypeGeoKey) == RasterPixelIsPoint;
  }

  void place_cells(bool places_centre) {
    const std::vector<double> size = list<double>(TIFFTAG_GEOPIXELSCALE);
    const std::vector<double> tie =
        list<double>(TIFFTAG_GEOTIEPOINTS);  // A column, row and 0, and their x, y and z.
    if (tie.empty() && list<double>(TIFFTAG_GEOTRANSMATRIX).empty())
      refuse(name_, " is a TIFF image without coordinates; give it some with gdal_translate -a_ullr");
    if (size.size() < 2 || tie.size() != 6 || !(size[0] > 0.0 && size[1] > 0.0))
      refuse(name_, " is rotated or warped, or does not have north at its top; put it right with gdalwarp");
    const std::array cells{field<std::uint32_t>(TIFFTAG_IMAGEWIDTH), field<std::uint32_t>(TIFFTAG_IMAGELENGTH)};
    if (std::ranges::min(cells) < 2) refuse(name_, " needs at least two rows and two columns");
    const double inset = places_centre ? 0.5 : 0.0;
    const double left = tie[3] - (tie[0] + inset) * size[0];
    const double bottom = tie[4] + (tie[1] + inset - cells[1]) * size[1];
    header.axes = {TableAxis::evenly("x", cells[0], left, size[0], 0.5, name_),
                   TableAxis::evenly("y", cells[1], bottom, size[1], 0.5, name_)};
    for (TableAxis& axis : header.axes) {
      axis.extend_to_cell_edges();
      if (header.system.is_geographic) axis.is_in_degrees = true;
    }
  }

  std::string name_;
  TiffFile tiff_;
  int band_ = 0;
  std::uint16_t plane_ = 0;
  std::size_t first_byte_ = 0, bytes_in_cell_ = 0;
  std::size_t rows_in_strip_ = 0;  // Zero if it has tiles.
  Decoder decode_ = nullptr;
  double scale_ = 1.0, offset_ = 0.0;
  std::optional<double> no_data_;
  std::vector<unsigned char> bytes_;
};

}  // namespace

std::unique_ptr<RasterFile> open_geotiff(const TableSource& source) {
  return std::make_unique<GeoTiffBand>(source);
}

}  // namespace mdflux

#else

std::unique_ptr<mdflux::RasterFile> mdflux::open_geotiff(const TableSource& source) {
  check_geotiff_is_built(in_quotes(source.path));
  return nullptr;
}

#endif
