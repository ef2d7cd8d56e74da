#pragma once

#include "io/earlier_output.hpp"
#include "io/output_index.hpp"
#include "io/write_together.hpp"
#include "io/xdmf.hpp"

namespace mdflux {

/// The frames of a run. docs/files.md has their layout.
///
/// HDF5 cannot extend a file atomically. So each frame is a file of its own, and the output's name is that of a
/// small index, which is replaced after each frame. No HDF5 file changes once a reader can see it.
class Output {
 public:
  using Attributes = std::map<std::string, std::string>;

  Output(const std::string& path, FrameContents contents, Attributes attributes);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  /// After a failure, it finishes if it can. All ranks must destroy it together, unless an exception does.
  ~Output();

  /// Goes on from the first `frames` frames of an earlier output, if the last of them has this checksum. It changes
  /// no file; `publish_resumed` must follow.
  [[nodiscard]] bool resume(const EarlierOutput& earlier, std::int64_t frames, std::int64_t checksum);

  /// Leaves the files of other runs in the folder of frames, even if no index shows them.
  void keep_files_of_other_runs() { removes_other_runs_ = false; }

  /// Makes the output hold the resumed frames and no others.
  void publish_resumed();

  /// Writes the present solution. Returns the frame's checksum, by which a restart knows its own output.
  std::int64_t append(double time, std::int64_t step);

  /// Turns a 1D output into one file that needs no other.
  void finish();

 private:
  using Fill = std::function<void(const Series&, Index row, std::span<double> values)>;

  void write_grid();
  void write_frame(std::int64_t frame, double time, std::int64_t step, const Fill& fill) const;
  void copy_frames_from(const FrameFolder& from, const std::string& label) const;
  void split_into_frames(const EarlierOutput& whole) const;
  void publish();
  void remove_stale_frames(std::int64_t frames) const;
  void drop_unpublished() const;

  std::string path_;
  std::string label_;
  FrameContents contents_;
  OutputHeader header_;
  FrameFolder folder_;
  Xdmf xdmf_;
  std::optional<EarlierOutput> to_copy_;  // The resumed output, if this run cannot keep its tag.
  bool shares_folder_ = false;            // Whether the resumed output has the same folder.
  bool removes_other_runs_ = true;
  std::int64_t published_ = 0;  // Frames in the index that this run wrote last. Only rank 0 knows.
  bool finished_ = false;
};

/// Fails before a run if its output could not be written.
void check_output_writable(const std::string& path, int dimensions);

}  // namespace mdflux
