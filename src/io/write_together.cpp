#include "io/write_together.hpp"

#include <mpi.h>

#include <algorithm>
#include <optional>

#include "support/world.hpp"

namespace mdflux {

void write_together(const std::string& path, const std::string& label, const LayOut& lay_out,
                    const std::vector<std::string>& datasets, const WriteValues& write_values) {
  std::optional<Draft> draft;
  std::string draft_path;
  std::vector<std::int64_t> offsets(datasets.size());
  world::on_root([&] {
    draft_path = draft.emplace(path, label).path();
    hdf5::File::write_draft(*draft, [&](hdf5::File& file) {
      lay_out(file);
      std::ranges::transform(datasets, offsets.begin(), [&](const std::string& name) { return file.offset(name); });
    });
  });
  world::broadcast(draft_path);
  MPI_Bcast(offsets.data(), static_cast<int>(offsets.size()), MPI_INT64_T, 0, MPI_COMM_WORLD);
  std::optional<RawFile> file;
  world::together([&] { file.emplace(draft_path, RawFile::Access::change, label); });
  write_values(*file, offsets);
  world::together([&] { file->close(); });
  world::on_root([&] { draft->publish(); });
}

void write_together(const std::string& path, const std::string& label, const LayOut& lay_out,
                    const std::vector<LocalArray>& arrays) {
  std::vector<std::string> datasets(arrays.size());
  std::ranges::transform(arrays, datasets.begin(), &LocalArray::dataset);
  write_together(path, label, lay_out, datasets, [&](RawFile& file, std::span<const std::int64_t> offsets) {
    // Forming the groups takes work in proportion to all the ranks, and a file may have hundreds of arrays.
    const auto has_rows = [](const LocalArray& array) { return array.box.dimensions > 1; };
    const auto first = std::ranges::find_if(arrays, has_rows);
    const RowAggregator alone;
    const RowAggregator grouped = first == arrays.end() ? RowAggregator() : RowAggregator(first->box);
    for (std::size_t s = 0; const LocalArray& array : arrays) {
      const Index start = offsets[s++] + array.layer * array.box.size() * array.depth * Index{sizeof(double)};
      (has_rows(array) ? grouped : alone).write(array.box, array.depth, array.fill, file, start);
    }
  });
}

}  // namespace mdflux
