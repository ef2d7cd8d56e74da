#include "io/output_index.hpp"

#include "io/write_together.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

using hdf5::all_of;
using hdf5::File;
using hdf5::Shape;

constexpr std::int64_t parts_per_index = 16;

/// Gives each series a virtual dataset that shows `count` frames from `first` on, through the fewest frames and
/// inner indices that hold them. An `inner` index must not refer to itself.
void add_virtual_series(File& file, const FrameContents& contents, const FrameFolder& folder, std::int64_t first,
                        std::int64_t count, bool inner) {
  for (const Series& series : contents.series) {
    std::vector<hdf5::Source> sources;
    for (std::int64_t done = 0; done < count;) {
      std::int64_t length = 1;
      while (length * parts_per_index <= std::min(count - done, inner ? count - 1 : count))
        length *= parts_per_index;
      const std::string name = folder.frames(first + done, length);
      hdf5::Slab place = all_of(hdf5::stacked(length, series.shape()));
      place.start[0] = done;
      sources.push_back(
          {inner ? name : folder.from_index(name), length == 1 ? series.shape() : place.count, place});
      done += length;
    }
    file.create_virtual(series.path, hdf5::stacked(count, series.shape()), sources);
  }
}

/// The datasets of the grid's file, with their shapes.
std::map<std::string, Shape> grid_datasets(const FrameContents& contents) {
  std::map<std::string, Shape> all;
  for (const Coordinates& axis : contents.axes) all[axis.name] = {static_cast<hsize_t>(axis.extent.size)};
  for (const Series& constant : contents.constants) all[constant.path] = constant.shape();
  return all;
}

/// Adds the header to a file that has its axes and series, and says which axis each dimension has.
void describe(File& file, int version, const OutputHeader& header, const FrameContents& contents) {
  file.set_attribute("format_version", version);
  for (const auto& [name, text] : header.attributes) file.set_attribute(name, text);
  file.write("time", header.times);
  file.make_scale("time");
  file.write("step", header.steps, /*integers=*/true);
  file.attach_scale("step", 0, "time");
  for (const Coordinates& axis : contents.axes) file.make_scale(axis.name);
  for (const Series& series : contents.series) {
    file.attach_scale(series.path, 0, "time");
    for (unsigned d = 0; d < series.axes.size(); ++d) file.attach_scale(series.path, d + 1, series.axes[d]);
  }
  for (const Series& constant : contents.constants) {
    for (unsigned d = 0; d < constant.axes.size(); ++d) file.attach_scale(constant.path, d, constant.axes[d]);
  }
}

File open_part(const FrameFolder& folder, const std::string& name, const std::string& label) {
  return {folder.path() / name, folder.label_of(name, label)};
}

/// Of a dataset that is cut into one slice for each rank, the slices from `begin` up to `end`.
struct Slices {
  Index begin;
  Index end;
};

/// Copies slices of a 1D dataset into another file, where it starts at `offset`, some megabytes at a time.
void copy_values(const File& from, const std::string& dataset, const Shape& shape, Slices slices, RawFile& to,
                 std::int64_t offset) {
  constexpr hsize_t cells_per_chunk = 1 << 17;
  const auto start_of = [&](Index slice) { return shape[0] * slice / world::ranks(); };
  const hsize_t bytes_per_cell = (shape.size() > 1 ? shape[1] : 1) * sizeof(double);
  hdf5::Slab chunk = all_of(shape);
  for (hsize_t& cell = chunk.start[0] = start_of(slices.begin); cell < start_of(slices.end);
       cell += cells_per_chunk) {
    chunk.count[0] = std::min(cells_per_chunk, start_of(slices.end) - cell);
    const std::vector<double> values = from.read(dataset, chunk);
    to.write(offset + static_cast<std::int64_t>(cell * bytes_per_cell), std::as_bytes(std::span(values)));
  }
}

}  // namespace

void write_index(const std::string& path, const std::string& label, const OutputHeader& header,
                 const FrameContents& contents, const FrameFolder& folder) {
  Draft draft(path, label);
  File::write_draft(draft, [&](File& file) {
    file.set_attribute("frames", folder.prefix());
    for (const auto& [name, shape] : grid_datasets(contents))
      file.create_virtual(name, shape, {{folder.from_index(folder.grid()), shape, all_of(shape)}});
    add_virtual_series(file, contents, folder, 0, header.frames(), /*inner=*/false);
    describe(file, indexed_output_version, header, contents);
  });
  draft.publish();
}

void write_inner_indices(std::int64_t frames, const FrameContents& contents, const FrameFolder& folder,
                         const std::string& label) {
  for (std::int64_t count = parts_per_index; frames % count == 0; count *= parts_per_index) {
    Draft draft(folder.path() / folder.frames(frames - count, count), label);
    File::write_draft(draft, [&](File& file) {
      add_virtual_series(file, contents, folder, frames - count, count, /*inner=*/true);
    });
    draft.publish();
  }
}

void write_standalone(const std::string& path, const std::string& label, const OutputHeader& header,
                      const FrameContents& contents, const FrameFolder& folder) {
  std::vector<std::string> datasets(contents.series.size());
  std::ranges::transform(contents.series, datasets.begin(), &Series::path);
  for (const auto& [name, shape] : grid_datasets(contents)) datasets.push_back(name);
  const auto lay_out = [&](File& file) {
    for (const auto& [name, shape] : grid_datasets(contents)) file.create(name, shape);
    for (const Series& series : contents.series)
      file.create(series.path, hdf5::stacked(header.frames(), series.shape()));
    describe(file, standalone_output_version, header, contents);
  };
  // Each rank takes an equal run of all the frames' slices, so it opens few files, however many frames there are.
  const auto copy_frames = [&](RawFile& whole, std::span<const std::int64_t> offsets) {
    const Index ranks = world::ranks();
    const Slices mine{world::rank() * header.frames(), (world::rank() + 1) * header.frames()};
    for (Index k = mine.begin / ranks; k * ranks < mine.end; ++k) {
      const File frame = open_part(folder, folder.frames(k), label);
      const Slices part{std::max<Index>(mine.begin - k * ranks, 0), std::min(mine.end - k * ranks, ranks)};
      for (std::size_t s = 0; const Series& series : contents.series) {
        const Index before = k * series.box.size() * series.depth();
        copy_values(frame, series.path, series.shape(), part, whole, offsets[s++] + before * Index{sizeof(double)});
      }
    }
    const File grid = open_part(folder, folder.grid(), label);
    for (std::size_t s = contents.series.size(); const auto& [name, shape] : grid_datasets(contents))
      copy_values(grid, name, shape, {world::rank(), world::rank() + 1}, whole, offsets[s++]);
  };
  write_together(path, label, lay_out, datasets, [&](RawFile& whole, std::span<const std::int64_t> offsets) {
    world::together([&] { copy_frames(whole, offsets); });
  });
}

}  // namespace mdflux
