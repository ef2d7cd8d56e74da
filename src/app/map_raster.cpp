#include "app/map_raster.hpp"

#include "io/draft.hpp"
#include "support/world.hpp"
#include "table/raster/geotiff_writer.hpp"

namespace mdflux {
namespace {

/// This rank's part of some of the grid's rows, from the top down, with the bands of each cell together.
std::vector<double> own_rows(const Maps& maps, int bands, const Grid& grid, const Block& solution, Span rows) {
  const Index count = grid.axes[0].owned;
  std::vector<double> values;
  std::vector<double> of_map(count);
  for (Index j = rows.end - 1; j >= rows.begin; --j) {
    const Cell line{0, j - grid.axes[1].first, 0};
    if (!grid.owns(line)) continue;
    values.resize(values.size() + count * bands);
    const auto row = std::span(values).last(count * bands);
    for (int band = 0; band < bands; ++band) {
      maps.read(band, solution.at(line), line, of_map);
      for (Index i = 0; i < count; ++i)
        row[i * bands + band] = grid.is_solid(moved(line, 0, i)) ? GeoTiffWriter::no_data : of_map[i];
    }
  }
  return values;
}

}  // namespace

void write_map_raster(const Files& files, const Maps& maps, const Domain& domain, const Grid& grid,
                      const Block& solution) {
  const int bands = static_cast<int>(files.maps->names.size());
  std::unique_ptr<GeoTiffWriter> writer;
  world::on_root([&] {
    writer = start_geotiff(files.raster, label_of("the raster", files.raster), domain, grid.cells(),
                           files.maps->names, files.coordinate_system);
  });
  const Index rows_at_once = 250'000 / grid.axes[0].cells + 1;
  // The rows of each turn belong to one row of ranks, whose parts arrive from left to right.
  for (Index top = grid.axes[1].cells, position = grid.axes[1].ranks(); position-- > 0;) {
    for (const Index bottom = top - grid.axes[1].shares[position]; top > bottom;) {
      const Index rows = std::min(rows_at_once, top - bottom);
      const std::vector<double> parts = world::gather(own_rows(maps, bands, grid, solution, {top - rows, top}));
      world::on_root([&] {
        for (Index j = 0; j < rows; ++j) {
          std::vector<double> row;
          for (const Index share : grid.axes[0].shares) {
            const auto first = parts.begin() + std::ssize(row) * rows + j * share * bands;
            row.insert(row.end(), first, first + share * bands);
          }
          writer->add_row(row);
        }
      });
      top -= rows;
    }
  }
  world::on_root([&] { writer->finish(); });
}

}  // namespace mdflux
