// The file that bears the output's own name. docs/files.md has its layout.
#pragma once

#include <map>

#include "io/frame_contents.hpp"
#include "io/frame_folder.hpp"

namespace mdflux {

/// Version 1 holds its frames itself. Version 2 is an index of frames in other files.
inline constexpr int standalone_output_version = 1;
inline constexpr int indexed_output_version = 2;

/// What an output says beside its arrays.
struct OutputHeader {
  std::map<std::string, std::string> attributes;
  std::vector<double> times{};
  std::vector<double> steps{};

  [[nodiscard]] std::int64_t frames() const { return std::ssize(times); }
};

/// Writes an index, whose virtual datasets show the frames in `folder` as arrays in time. One rank calls it.
void write_index(const std::string& path, const std::string& label, const OutputHeader& header,
                 const FrameContents& contents, const FrameFolder& folder);

/// Call it once the folder has `frames` frames. An index would grow with the run if it named every frame, so each
/// 16 frames get an index of their own, each 16 of those get another, and so on.
void write_inner_indices(std::int64_t frames, const FrameContents& contents, const FrameFolder& folder,
                         const std::string& label);

/// Writes the same datasets as `write_index`, in 1D, with copies of the frames. All ranks call it, and each copies
/// some whole frames.
void write_standalone(const std::string& path, const std::string& label, const OutputHeader& header,
                      const FrameContents& contents, const FrameFolder& folder);

}  // namespace mdflux
