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
                    const std::vector<Share>& shares) {
  std::vector<std::string> datasets(shares.size());
  std::ranges::transform(shares, datasets.begin(), &Share::dataset);
  write_together(path, label, lay_out, datasets, [&](RawFile& file, std::span<const std::int64_t> offsets) {
    // Forming the groups takes work in proportion to all the ranks, and a file may have hundreds of shares.
    const auto has_rows = [](const Share& share) { return share.box.dimensions > 1; };
    const auto first = std::ranges::find_if(shares, has_rows);
    const RowAggregator alone;
    const RowAggregator grouped = first == shares.end() ? RowAggregator() : RowAggregator(first->box);
    for (std::size_t s = 0; const Share& share : shares) {
      const Index start = offsets[s++] + share.layer * share.box.size() * share.depth * Index{sizeof(double)};
      (has_rows(share) ? grouped : alone).write(share.box, share.depth, share.fill, file, start);
    }
  });
}

}  // namespace mdflux
