#include "table/raster/geotiff_writer.hpp"

#include "io/draft.hpp"
#include "support/error.hpp"
#include "table/raster/tiff_file.hpp"

#ifdef MDFLUX_HAS_GEOTIFF

#include <geotiffio.h>
#include <unistd.h>

namespace mdflux {
namespace {

class TiffRows final : public GeoTiffWriter {
 public:
  TiffRows(const std::string& path, const std::string& label, const Domain& domain, const Cell& cells,
           const std::vector<std::string>& bands, const CoordinateSystem& system)
      : draft_(path, label) {
    // A plain TIFF ends at 4 GB.
    tiff_ = open_tiff(draft_.path(), cells[0] * cells[1] * std::ssize(bands) > 400'000'000 ? "w8" : "w");
    check(tiff_ != nullptr);
    describe_bands(cells, bands);
    place(domain, cells, system);
  }

  void add_row(std::span<double> values) override {
    check(TIFFWriteScanline(tiff_.get(), values.data(), row_++) == 1);
  }

  void finish() override {
    check(TIFFFlush(tiff_.get()) == 1);
    if (fsync(TIFFFileno(tiff_.get())) != 0) fail_to_write(draft_.label(), errno);
    tiff_.reset();
    draft_.publish();
  }

 private:
  void check(bool has_worked) const {
    if (!has_worked) fail_on_file("cannot write ", draft_.label(), ": ", tiff_failure());
  }

  template <class... Values>
  void set(std::uint32_t tag, Values... values) {
    check(TIFFSetField(tiff_.get(), tag, values...) == 1);
  }

  void describe_bands(const Cell& cells, const std::vector<std::string>& bands) {
    const int count = static_cast<int>(bands.size());
    set(TIFFTAG_IMAGEWIDTH, static_cast<std::uint32_t>(cells[0]));
    set(TIFFTAG_IMAGELENGTH, static_cast<std::uint32_t>(cells[1]));
    set(TIFFTAG_SAMPLESPERPIXEL, count);
    set(TIFFTAG_EXTRASAMPLES, count - 1, std::vector<std::uint16_t>(count, EXTRASAMPLE_UNSPECIFIED).data());
    set(TIFFTAG_BITSPERSAMPLE, 64);
    set(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_IEEEFP);
    set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    set(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    set(TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
    set(TIFFTAG_ROWSPERSTRIP, TIFFDefaultStripSize(tiff_.get(), 0));
    std::string metadata = "<GDALMetadata>\n";
    for (int band = 0; band < count; ++band)
      metadata += concat(R"(  <Item name="DESCRIPTION" sample=")", band, R"(" role="description">)", bands[band],
                         "</Item>\n");
    set(gdal_metadata_tag, (metadata + "</GDALMetadata>").c_str());
    set(gdal_no_data_tag, concat(no_data).c_str());
  }

  void place(const Domain& domain, const Cell& cells, CoordinateSystem system) {
    set(TIFFTAG_GEOPIXELSCALE, 3, domain.cell_size(cells).data());
    set(TIFFTAG_GEOTIEPOINTS, 6, std::array{0.0, 0.0, 0.0, domain.axes[0].lower, domain.axes[1].upper, 0.0}.data());
    // Each key has four entries, and its value last. That tie point is a corner, whatever the keys' own file had.
    for (std::size_t k = 4; k + 3 < system.keys.size(); k += 4) {
      if (system.keys[k] == GTRasterTypeGeoKey) system.keys[k + 3] = RasterPixelIsArea;
    }
    const auto count = [](const auto& list) { return static_cast<int>(list.size()); };
    if (!system.keys.empty()) set(TIFFTAG_GEOKEYDIRECTORY, count(system.keys), system.keys.data());
    if (!system.numbers.empty()) set(TIFFTAG_GEODOUBLEPARAMS, count(system.numbers), system.numbers.data());
    if (!system.texts.empty()) set(TIFFTAG_GEOASCIIPARAMS, system.texts.c_str());
  }

  Draft draft_;
  TiffFile tiff_{nullptr, XTIFFClose};
  std::uint32_t row_ = 0;
};

}  // namespace

std::unique_ptr<GeoTiffWriter> start_geotiff(const std::string& path, const std::string& label,
                                             const Domain& domain, const Cell& cells,
                                             const std::vector<std::string>& bands,
                                             const CoordinateSystem& system) {
  return std::make_unique<TiffRows>(path, label, domain, cells, bands, system);
}

}  // namespace mdflux

#else

std::unique_ptr<mdflux::GeoTiffWriter> mdflux::start_geotiff(const std::string& /*path*/, const std::string& label,
                                                             const Domain& /*domain*/, const Cell& /*cells*/,
                                                             const std::vector<std::string>& /*bands*/,
                                                             const CoordinateSystem& /*system*/) {
  check_geotiff_is_built(label);
  return nullptr;
}

#endif
