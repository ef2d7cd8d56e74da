#include "io/output.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <exception>
#include <fstream>
#include <utility>

#include "io/checksum.hpp"
#include "io/file_lock.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

using hdf5::File;

/// The checksum of a frame's /fields, or of its first series if it has none of those.
class FrameChecksum {
 public:
  explicit FrameChecksum(const FrameContents& contents) : first_(contents.series.data()) {}

  [[nodiscard]] bool covers(const Series& series) const {
    return &series == first_ || series.path.starts_with("fields/");
  }

  void add(const Series& series, Index row, std::span<const double> values) {
    if (covers(series)) local_sum_.add((&series - first_) * series.box.size() + series.box.start_of(row), values);
  }

  /// Over all ranks, and short enough to be exact as a double.
  [[nodiscard]] std::int64_t total() const {
    return static_cast<std::int64_t>(world::sum(local_sum_.value()) >> 12);
  }

 private:
  const Series* first_;
  Checksum local_sum_;
};

/// Computes the checksum of a frame of an earlier output. All ranks call it.
std::int64_t checksum_of(const EarlierOutput& earlier, std::int64_t frame, const File& file,
                         const FrameContents& contents) {
  FrameChecksum checksum(contents);
  const RowAggregator aggregator(contents.solution.box);
  for (const Series& series : contents.series) {
    if (!checksum.covers(series)) continue;
    const auto values = aggregator.read(series.box, series.depth(), [&](const Subarray& box) {
      return file.read(series.path, earlier.folder ? series.slab(box) : hdf5::layer(frame, series.slab(box)));
    });
    const Index length = series.box.along[0].count * series.depth();
    for (Index row = 0; row < series.box.rows(); ++row)
      checksum.add(series, row, std::span(values).subspan(row * length, length));
  }
  return checksum.total();
}

void copy_bytes(const std::string& from, const std::string& from_label, const std::string& to,
                const std::string& to_label) {
  std::ifstream source(from, std::ios::binary);
  std::string chunk(1 << 20, '\0');
  write_atomically(to, to_label, [&](RawFile& file) {
    for (std::int64_t offset = 0; source; offset += source.gcount()) {
      source.read(chunk.data(), std::ssize(chunk));
      file.write(offset, std::string_view(chunk).substr(0, source.gcount()));
    }
    if (!source.eof()) fail_on_file("cannot read ", from_label, ": ", std::strerror(errno));
  });
}

}  // namespace

Output::Output(const std::string& path, FrameContents contents, Attributes attributes)
    : path_(path),
      label_(output_label(path)),
      contents_(std::move(contents)),
      header_{std::move(attributes)},
      folder_(FrameFolder::for_new_run(path)),
      xdmf_(path, contents_, folder_) {}

Output::~Output() {
  try {
    // An exception on its way may be this rank's alone, and then the others would never join in.
    if (!finished_ && std::uncaught_exceptions() == 0) finish();
    if (!finished_ && world::rank() == 0) drop_unpublished();
  } catch (const std::exception&) {
    // The index still holds the frames, and the failure that ended the run is the one to report.
  }
}

bool Output::resume(const EarlierOutput& earlier, std::int64_t frames, std::int64_t checksum) {
  if (std::ssize(earlier.times) < frames) return false;
  FrameContents kept = contents_;
  try {
    std::optional<File> last;
    world::together([&] {
      const File grid(earlier.grid_file(), "");
      const File& file = last.emplace(earlier.file_of(frames - 1), "");
      // The exact solution may have been unknown to the run that began the file.
      std::erase_if(kept.axes,
                    [&](const Coordinates& axis) { return axis.name == "x_exact" && !grid.has(axis.name); });
      std::erase_if(kept.series,
                    [&](const Series& one) { return one.path.starts_with("exact/") && !file.has(one.path); });
    });
    const auto is_missing = [&](const Series& series) { return !last->has(series.path); };
    if (world::any(std::ranges::any_of(kept.series, is_missing))) return false;
    if (checksum_of(earlier, frames - 1, *last, kept) != checksum) return false;
  } catch (const Error&) {
    return false;
  }
  contents_ = kept;
  header_.times.assign(earlier.times.begin(), earlier.times.begin() + frames);
  header_.steps.assign(earlier.steps.begin(), earlier.steps.begin() + frames);
  const bool is_root = world::rank() == 0;
  shares_folder_ = earlier.folder && world::any(is_root && same_file(earlier.folder->path(), folder_.path()));
  if (shares_folder_) keep_files_of_other_runs();
  // Under the earlier tag, the next frames would replace any that a copy of the index shows.
  if (shares_folder_ && !world::any(is_root && earlier.folder->frames_referenced(path_) > frames)) {
    folder_ = *earlier.folder;
  } else {
    to_copy_ = earlier;
  }
  return true;
}

void Output::publish_resumed() {
  if (to_copy_) {
    write_grid();
    to_copy_->folder ? copy_frames_from(*to_copy_->folder, output_label(to_copy_->path))
                     : split_into_frames(*to_copy_);
  }
  publish();
  if (to_copy_ && shares_folder_) world::on_root([&] { to_copy_->folder->remove_stale(0); });
}

std::int64_t Output::append(double time, std::int64_t step) {
  world::on_root([&] { FileLock::check(path_); });
  for (const Series& series : contents_.series) {
    if (series.prepare) world::together([&] { series.prepare(time); });
  }
  if (header_.frames() == 0) write_grid();
  FrameChecksum checksum(contents_);
  write_frame(header_.frames(), time, step, [&](const Series& series, Index row, std::span<double> values) {
    contents_.evaluate(series, time, row, values);
    checksum.add(series, row, values);
  });
  header_.times.push_back(time);
  header_.steps.push_back(static_cast<double>(step));
  publish();
  return checksum.total();
}

void Output::finish() {
  finished_ = true;
  world::on_root([&] {
    FileLock::check(path_);
    drop_unpublished();
  });
  const auto frames = static_cast<std::size_t>(world::max(static_cast<double>(published_)));
  if (frames == 0 || contents_.solution.box.dimensions > 1) return;
  header_.times.resize(frames);
  header_.steps.resize(frames);
  write_standalone(path_, label_, header_, contents_, folder_);
  world::on_root([&] { remove_stale_frames(0); });
}

void Output::write_grid() {
  world::on_root([&] { folder_.make(label_); });
  std::vector<LocalArray> arrays;
  for (const Coordinates& axis : contents_.axes) {
    arrays.push_back({axis.name, {1, {axis.extent}}, [&axis](Index, std::span<double> values) {
                        for (Index i = axis.extent.first; double& value : values) value = axis.coordinate(i++);
                      }});
  }
  for (const Series& constant : contents_.constants) {
    arrays.push_back({constant.path, constant.box, [&](Index row, std::span<double> values) {
                        contents_.evaluate(constant, 0.0, row, values);
                      }});
  }
  const auto lay_out = [&](File& file) {
    for (const LocalArray& array : arrays) file.create(array.dataset, hdf5::shape_of(array.box));
  };
  write_together(folder_.path() / folder_.grid(), label_, lay_out, arrays);
}

void Output::write_frame(std::int64_t frame, double time, std::int64_t step, const Fill& fill) const {
  std::vector<LocalArray> arrays;
  for (const Series& series : contents_.series) {
    arrays.push_back({series.path, series.box,
                      [&](Index row, std::span<double> values) { fill(series, row, values); }, series.depth()});
  }
  const auto lay_out = [&](File& file) {
    file.set_real_attribute("time", time);
    file.set_attribute("step", step);
    for (const Series& series : contents_.series) file.create(series.path, series.shape());
  };
  write_together(folder_.path() / folder_.frames(frame), label_, lay_out, arrays);
  world::on_root([&] { write_inner_indices(frame + 1, contents_, folder_, label_); });
}

/// The ranks share out the frames. Within one folder a hard link serves as a copy, since no frame ever changes.
void Output::copy_frames_from(const FrameFolder& from, const std::string& label) const {
  world::together([&] {
    for (std::int64_t k = world::rank(); k < header_.frames(); k += world::ranks()) {
      const std::string source = from.path() / from.frames(k);
      const std::string target = folder_.path() / folder_.frames(k);
      // A frame that the user has deleted stays missing, as it would under the earlier tag.
      if (shares_folder_ && (link(source.c_str(), target.c_str()) == 0 || errno == ENOENT)) continue;
      copy_bytes(source, from.label_of(from.frames(k), label), target, label_);
    }
  });
  world::on_root([&] {
    for (std::int64_t k = 1; k <= header_.frames(); ++k) write_inner_indices(k, contents_, folder_, label_);
  });
}

/// Only a 1D output is ever a standalone file, so each series has one row.
void Output::split_into_frames(const EarlierOutput& whole) const {
  std::optional<File> file;
  world::together([&] { file.emplace(whole.path, output_label(whole.path)); });
  for (std::int64_t k = 0; k < header_.frames(); ++k) {
    write_frame(k, whole.times[k], static_cast<std::int64_t>(whole.steps[k]),
                [&](const Series& series, Index /*row*/, std::span<double> values) {
                  std::ranges::copy(file->read(series.path, hdf5::layer(k, series.slab(series.box))),
                                    values.begin());
                });
  }
}

void Output::publish() {
  world::on_root([&] {
    if (access((folder_.path() / folder_.grid()).c_str(), F_OK) != 0)
      fail_on_file("cannot write ", label_, ": its earlier frames have been removed");
    write_index(path_, label_, header_, contents_, folder_);
    const bool first = std::exchange(published_, header_.frames()) == 0;
    if (first) xdmf_.remove_stale();
    if (first) remove_stale_frames(published_);
    if (contents_.solution.box.dimensions > 1) xdmf_.update(header_.times);
  });
}

void Output::remove_stale_frames(std::int64_t frames) const {
  FileLock::check(path_);
  folder_.remove_stale(frames, removes_other_runs_);
}

void Output::drop_unpublished() const {
  const bool has_earlier_tag = shares_folder_ && !to_copy_;
  if ((published_ > 0 || !has_earlier_tag) && !FileLock::is_lost(path_)) folder_.remove_stale(published_);
}

void check_output_writable(const std::string& path, int dimensions) {
  check_writable("the output", path);
  if (dimensions > 1) check_writable("the XDMF file", xdmf_of(path));
  const std::string folder = frames_folder_of(path);
  const bool is_free = access(folder.c_str(), F_OK) != 0 && errno == ENOENT;
  if (!is_free && access((folder + "/.").c_str(), W_OK | X_OK) != 0) {
    fail_to_write(concat("the frames of ", output_label(path), " in ", in_quotes(folder)), errno);
  }
}

}  // namespace mdflux
