#pragma once

#include "io/frame_folder.hpp"

namespace mdflux {

/// What messages call an output.
std::string output_label(const std::string& path);

/// The frames that an earlier run has left, from which a restart may go on.
struct EarlierOutput {
  std::string path;
  std::optional<FrameFolder> folder{};  ///< Unless the file holds the frames itself.
  std::vector<double> times{};
  std::vector<double> steps{};
  bool has_lost_index = false;

  [[nodiscard]] std::string grid_file() const { return folder ? (folder->path() / folder->grid()).string() : path; }
  [[nodiscard]] std::string file_of(std::int64_t frame) const {
    return folder ? (folder->path() / folder->frames(frame)).string() : path;
  }
};

/// The output of this name, if it can be read. If there is no such file, each run that has frames in its folder.
/// All ranks call it, and rank 0 looks.
std::vector<EarlierOutput> find_earlier_outputs(const std::string& path);

}  // namespace mdflux
