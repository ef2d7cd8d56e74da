#pragma once

#include <map>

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

  /// The attribute "run" identifies the problem, so that a restart can recognise its own file.
  using Attributes = std::map<std::string, std::string>;

  Output(const std::string& path, FrameContents contents, Attributes attributes);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output();

  /// Goes on from the first `frames` frames of the file at `path`. Returns false if it does not have this run's.
  [[nodiscard]] bool resume(const std::string& path, std::int64_t frames, double last_time);

  void append(Rows solution, double time, std::int64_t step);

  [[nodiscard]] bool is_written() const { return published_; }
  void forget_last_frame() { frames_ -= 1; }

 private:
  [[nodiscard]] hdf5::Slab slab(const Series& series, std::int64_t frame) const;
  [[nodiscard]] hdf5::Shape shape(const Series& series, std::int64_t frames) const;
  [[nodiscard]] std::uintmax_t bytes_per_frame() const;
  void lay_out() const;
  void grow(const hdf5::File* earlier, double time, std::int64_t step) const;
  void write_axes(hdf5::File& file) const;
  void write_frame(hdf5::File& file, Rows solution, double time) const;

  Draft draft_;
  FrameContents contents_;
  Attributes attributes_;
  std::string earlier_;  // The file that has the frames so far.
  bool published_ = false;
  std::int64_t frames_ = 0;
  std::int64_t draft_frames_ = 0;
};

}  // namespace mdflux
