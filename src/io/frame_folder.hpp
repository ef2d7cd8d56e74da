#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace mdflux {

/// The names beside an output. For a.h5 they are a.frames and a.xdmf, and for any other b, b_frames and b.xmf.
std::string frames_folder_of(const std::string& output);
std::string xdmf_of(const std::string& output);

/// One run's files in the folder of an output's frames.
///
/// Their names start with a tag that is drawn for the run. So no index can show another run's frames, a new run can
/// write before it deletes, and our files can be told from the user's.
class FrameFolder {
 public:
  /// Draws the tag of a new run. All ranks call this.
  static FrameFolder for_new_run(const std::string& output);

  /// Finds an existing output's files from the `prefix()` that it stores. Empty if that prefix is malformed.
  static std::optional<FrameFolder> named_in(const std::string& output, const std::string& prefix);

  /// Lists all the runs that have files in an output's folder.
  static std::vector<FrameFolder> all_of(const std::string& output);

  /// Gives every rank the one that rank 0 has, if any. The others must not look it up themselves.
  static void broadcast(std::optional<FrameFolder>& folder);

  /// Makes the folder, for a new run.
  void make(const std::string& label);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::string prefix() const { return from_index(tag_); }

  /// Names within the folder: of the coordinates and coefficients, of a frame, and of the index of `count` frames.
  [[nodiscard]] std::string grid() const { return tag_ + "-grid.h5"; }
  [[nodiscard]] std::string frames(std::int64_t first, std::int64_t count = 1) const;

  /// The path of a file in the folder, relative to the index.
  [[nodiscard]] std::string from_index(const std::string& name) const { return path_.filename() / name; }

  /// What messages call a file in the folder, if they call the output `label`.
  [[nodiscard]] std::string label_of(const std::string& name, const std::string& label) const;

  /// The most of this run's frames that any index beside the folder shows, other than `except`. An output that was
  /// renamed or copied is such an index.
  [[nodiscard]] std::int64_t frames_referenced(const std::string& except = "") const;

  /// Deletes this run's files, except those of its first `frames` frames and those that an index beside the folder
  /// still shows. With `other_runs` it also deletes the files of other runs that no index shows. If `frames` is 0
  /// and nothing is left, it deletes the folder.
  void remove_stale(std::int64_t frames, bool other_runs = false) const;

 private:
  FrameFolder(std::filesystem::path path, std::string tag) : path_(std::move(path)), tag_(std::move(tag)) {}

  std::filesystem::path path_;
  std::string tag_;
  // When the folder was made for this run. No index of the run is older.
  std::filesystem::file_time_type created_ = std::filesystem::file_time_type::min();
};

}  // namespace mdflux
