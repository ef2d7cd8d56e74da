#include "io/output.hpp"

#include "io/write_together.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

using hdf5::File;

constexpr hsize_t max_chunk = 1 << 20;
constexpr std::uintmax_t bytes_of_headers = 8192;  // For each dataset, generously.

hdf5::Slab entries(std::int64_t first, std::int64_t count) {
  return {{static_cast<hsize_t>(first)}, {static_cast<hsize_t>(count)}};
}

/// Short enough to be exact as a double.
std::int64_t total(const Checksum& share) { return static_cast<std::int64_t>(world::sum(share.value()) >> 12); }

bool is_exact(const Series& series) { return series.path.starts_with("exact/"); }

}  // namespace

Output::Output(const std::string& path, FrameContents contents, Attributes attributes)
    : draft_(path, "the output"), contents_(std::move(contents)), attributes_(std::move(attributes)) {}

Output::~Output() {
  if (world::rank() == 0) draft_.discard();
}

bool Output::resume(const std::string& path, std::int64_t frames, std::int64_t checksum) {
  Checksum found;
  std::vector<Series> kept;
  try {
    world::together([&] {
      const File file(path, File::Access::read, in_quotes(path));
      if (file.integer_attribute("format_version") > format_version) return;
      for (const Series& series : contents_.series) {
        // The exact solution may have been unknown to the run that began the file.
        if (is_exact(series) && !file.has(series.path)) continue;
        add_to(found, series, file.read(series.path, slab(series, frames - 1)));
        kept.push_back(series);
      }
    });
  } catch (const Error&) {
    return false;
  }
  if (total(found) != checksum) return false;
  contents_.series = kept;
  earlier_ = path;
  frames_ = frames;
  return true;
}

std::int64_t Output::append(Rows solution, double time, std::int64_t step) {
  Frame frame{solution, time, step};
  publish_with(&frame);
  return total(frame.checksum);
}

void Output::publish_with(Frame* frame) {
  std::optional<File> earlier;
  world::together([&] {
    if (frames_ > 0) earlier.emplace(earlier_, File::Access::read, "the output " + in_quotes(earlier_));
    if (world::rank() == 0) grow(earlier ? &*earlier : nullptr, frame);
  });
  write_together(draft_, [&](File& file) {
    if (draft_frames_ == 0) write_axes(file);
    for (std::int64_t old = draft_frames_; old < frames_; ++old) {
      for (const Series& series : contents_.series) {
        file.write(series.path, slab(series, old), earlier->read(series.path, slab(series, old)));
      }
    }
    if (frame != nullptr) write_frame(file, *frame);
  });
  earlier.reset();

  bool reusable = false;
  world::on_root([&] {
    if (published_) {
      reusable = draft_.exchange();
    } else {
      draft_.publish();
    }
  });
  draft_frames_ = world::any(reusable) ? frames_ : 0;
  if (frame != nullptr) frames_ += 1;
  published_ = true;
  earlier_ = draft_.target();
}

hdf5::Shape Output::shape(const Series& series, std::int64_t frames) const {
  hdf5::Shape extent{static_cast<hsize_t>(frames)};
  for (const std::size_t axis : series.axes) extent.push_back(contents_.axes[axis].size);
  return extent;
}

hdf5::Slab Output::slab(const Series& series, std::int64_t frame) const {
  hdf5::Slab part{hdf5::Shape(1 + series.axes.size()), shape(series, 1)};
  part.start[0] = frame;
  part.start[1] = contents_.axes[series.axes[0]].first;
  part.count[1] = contents_.axes[series.axes[0]].count;
  return part;
}

std::uintmax_t Output::bytes_per_frame() const {
  std::uintmax_t total = 0;
  for (const Series& series : contents_.series) {
    std::uintmax_t bytes = sizeof(double);
    for (const hsize_t size : shape(series, 1)) bytes *= size;
    total += bytes;
  }
  return total;
}

void Output::lay_out() const {
  File file(draft_.path(), File::Access::create, draft_.label());
  file.set_attribute("format_version", format_version);
  for (const auto& [name, text] : attributes_) file.set_attribute(name, text);
  file.create("time", {0}, {128});
  file.make_scale("time");
  file.create("step", {0}, {128}, true);
  file.attach_scale("step", 0, "time");
  for (const Axis& axis : contents_.axes) {
    file.create(axis.name, {static_cast<hsize_t>(axis.size)});
    file.make_scale(axis.name);
  }
  for (const Series& series : contents_.series) {
    hdf5::Shape chunk = shape(series, 1);
    const hsize_t pieces = (chunk[1] + max_chunk - 1) / max_chunk;
    chunk[1] = (chunk[1] + pieces - 1) / pieces;
    file.create(series.path, shape(series, 0), chunk);
    file.attach_scale(series.path, 0, "time");
    for (unsigned d = 0; d < series.axes.size(); ++d) {
      file.attach_scale(series.path, d + 1, contents_.axes[series.axes[d]].name);
    }
  }
  file.close();
}

/// Rank 0 makes room in the draft for the frames that it lacks, and gives them their times.
void Output::grow(const File* earlier, const Frame* frame) const {
  const std::int64_t frames = frames_ + (frame != nullptr ? 1 : 0);
  const std::int64_t missing = frames - draft_frames_;
  std::uintmax_t bytes = missing * bytes_per_frame() + bytes_of_headers * contents_.series.size();
  if (draft_frames_ == 0) {
    draft_.discard();
    for (const Axis& axis : contents_.axes) bytes += axis.size * sizeof(double) + bytes_of_headers;
  }
  draft_.check_room(bytes);
  if (draft_frames_ == 0) lay_out();

  File file(draft_.path(), File::Access::change, draft_.label());
  for (const Series& series : contents_.series) file.set_length(series.path, frames);
  for (const std::string name : {"time", "step"}) {
    auto values = earlier != nullptr ? earlier->read(name, entries(draft_frames_, frames_ - draft_frames_))
                                     : std::vector<double>{};
    if (frame != nullptr) values.push_back(name == "time" ? frame->time : static_cast<double>(frame->step));
    file.set_length(name, frames);
    file.write(name, entries(draft_frames_, missing), values);
  }
  file.close();
}

void Output::write_axes(File& file) const {
  for (const Axis& axis : contents_.axes) {
    std::vector<double> values(axis.count);
    for (Index i = 0; i < axis.count; ++i) values[i] = axis.coordinate(i);
    file.write(axis.name, entries(axis.first, axis.count), values);
  }
}

void Output::add_to(Checksum& checksum, const Series& series, const std::vector<double>& values) const {
  if (!series.path.starts_with("fields/")) return;
  const Axis& cells = contents_.axes[series.axes[0]];
  const Index offset = (&series - contents_.series.data()) * cells.size + cells.first;
  for (Index i = 0; i < cells.count; ++i) checksum.add(offset + i, values[i]);
}

void Output::write_frame(File& file, Frame& frame) const {
  for (const Series& series : contents_.series) {
    const Axis& places = contents_.axes[series.axes[0]];
    const int modes = series.axes.size() > 1 ? static_cast<int>(contents_.axes[series.axes[1]].size) : 1;
    std::vector<double> values;
    values.reserve(places.count * modes);
    for (Index i = 0; i < places.count; ++i) {
      for (int k = 0; k < modes; ++k) {
        values.push_back(series.value(frame.solution, frame.time, i, k));
        if (std::isfinite(values.back())) continue;
        throw Error(is_exact(series) ? Status::bad_input : Status::solution_failed,
                    concat(series.path, " is not finite at x = ", places.coordinate(i), ", t = ", frame.time,
                           ", so that frame is not written"));
      }
    }
    add_to(frame.checksum, series, values);
    file.write(series.path, slab(series, frames_), values);
  }
}

}  // namespace mdflux
