#pragma once

#include "io/frame_contents.hpp"
#include "io/frame_folder.hpp"

namespace mdflux {

/// The file by which ParaView opens a 2D or 3D output: XML that says where each frame's arrays are. One rank uses
/// it.
class Xdmf {
 public:
  Xdmf(std::string output, const FrameContents& contents, const FrameFolder& folder)
      : output_(std::move(output)), contents_(contents), folder_(folder) {}

  /// Makes the file list frames at these times. After the first call, only the frames that are new get written.
  void update(std::span<const double> times);

  /// Deletes the XDMF file of an earlier output of this name, if mdflux wrote it.
  void remove_stale() const;

 private:
  [[nodiscard]] std::string frame(std::size_t number, double time) const;
  [[nodiscard]] std::string data(const hdf5::Shape& shape, const std::string& file,
                                 const std::string& dataset) const;

  std::string output_;
  const FrameContents& contents_;
  const FrameFolder& folder_;
  std::size_t frames_ = 0;
  std::int64_t end_of_frames_ = 0;  // In bytes.
};

}  // namespace mdflux
