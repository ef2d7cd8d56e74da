#include "io/write_together.hpp"

#include <mpi.h>

#include <algorithm>
#include <optional>

#include "io/team.hpp"
#include "support/deferred_error.hpp"

namespace mdflux {
namespace {

/// Writes `values` as the rows of `box` from `row` on, with one call for each run that is unbroken in the file.
void write_rows(RawFile& file, std::int64_t offset, const Portion& box, Index depth, Index row,
                std::span<const double> values) {
  const Index length = box.along[0].count;
  while (!values.empty()) {
    const Index start = box.start_of(row);
    Index run = 0;
    for (; run * depth < std::ssize(values) && box.start_of(row) == start + run; ++row) run += length;
    file.write(offset + start * depth * Index{sizeof(double)}, std::as_bytes(values.first(run * depth)));
    values = values.subspan(run * depth);
  }
}

void write_share(RawFile& file, std::int64_t offset, const Share& share, const Team& team) {
  const Portion joined = team.joined(share.box);
  const Index length = share.box.along[0].count * share.depth;
  const Index batch = team.rows_per_batch(share.box, share.depth);
  std::vector<double> values;
  world::together([&] { values.reserve(std::min(batch, share.box.rows()) * length); });

  DeferredError failure;
  for (Index first = 0; first < share.box.rows(); first += batch) {
    const Index rows = std::min(batch, share.box.rows() - first);
    values.resize(rows * length);
    failure.attempt([&] {
      for (Index row = 0; row < rows; ++row)
        share.fill(first + row, std::span(values).subspan(row * length, length));
    });
    team.gather_rows(values, rows, share.depth);
    failure.attempt(
        [&] { write_rows(file, offset, joined, share.depth, first + team.own_rows(rows).first, values); });
  }
  failure.rethrow_together();
}

}  // namespace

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
  try {
    std::optional<RawFile> file;
    world::together([&] { file.emplace(draft_path, RawFile::Access::change, label); });
    write_values(*file, offsets);
    world::together([&] { file->close(); });
  } catch (const Error&) {
    if (draft) draft->discard();
    throw;
  }
  world::on_root([&] { draft->publish(); });
}

void write_together(const std::string& path, const std::string& label, const LayOut& lay_out,
                    const std::vector<Share>& shares) {
  std::vector<std::string> datasets(shares.size());
  std::ranges::transform(shares, datasets.begin(), &Share::dataset);
  write_together(path, label, lay_out, datasets, [&](RawFile& file, std::span<const std::int64_t> offsets) {
    // Forming a team takes work in proportion to all the ranks, and a file may have hundreds of shares.
    const auto has_team = [](const Share& share) { return share.box.dimensions > 1; };
    const auto first = std::ranges::find_if(shares, has_team);
    const Team alone;
    const Team team = first == shares.end() ? Team() : Team(first->box);
    for (std::size_t s = 0; const Share& share : shares) {
      const Index before = share.layer * share.box.size() * share.depth;
      write_share(file, offsets[s++] + before * Index{sizeof(double)}, share, has_team(share) ? team : alone);
    }
  });
}

}  // namespace mdflux
