#pragma once

#include <map>

#include "io/checksum.hpp"
#include "io/draft.hpp"
#include "io/frame_contents.hpp"
#include "io/hdf5.hpp"

namespace mdflux {

/// The HDF5 file of frames. docs/files.md has its layout.
///
/// HDF5 cannot extend a file atomically, so two copies take turns: frames go to the hidden one, which then
/// changes places with the visible one. The visible file is thus always whole and closed.
class Output {
 public:
  static constexpr int format_version = 1;

  using Attributes = std::map<std::string, std::string>;

  Output(const std::string& path, FrameContents contents, Attributes attributes);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output();

  /// Goes on from the first `frames` frames of the file at `path`, if the last of them has this checksum.
  [[nodiscard]] bool resume(const std::string& path, std::int64_t frames, std::int64_t checksum);

  /// Makes the file hold the frames so far and no others.
  void publish() { publish_with(nullptr); }

  /// Returns the frame's checksum, by which a restart knows its own file.
  std::int64_t append(Rows solution, double time, std::int64_t step);

 private:
  struct Frame {
    Rows solution;
    double time;
    std::int64_t step;
    Checksum checksum{};
  };

  void publish_with(Frame* frame);
  void add_to(Checksum& checksum, const Series& series, const std::vector<double>& values) const;
  [[nodiscard]] hdf5::Slab slab(const Series& series, std::int64_t frame) const;
  [[nodiscard]] hdf5::Shape shape(const Series& series, std::int64_t frames) const;
  [[nodiscard]] std::uintmax_t bytes_per_frame() const;
  void lay_out() const;
  void grow(const hdf5::File* earlier, const Frame* frame) const;
  void write_axes(hdf5::File& file) const;
  void write_frame(hdf5::File& file, Frame& frame) const;

  Draft draft_;
  FrameContents contents_;
  Attributes attributes_;
  std::string earlier_;  // The file that has the frames so far.
  bool published_ = false;
  std::int64_t frames_ = 0;
  std::int64_t draft_frames_ = 0;
};

}  // namespace mdflux
