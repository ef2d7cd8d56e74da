#include "io/earlier_output.hpp"

#include "io/output_index.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

std::vector<EarlierOutput> read_header(const std::string& path) {
  EarlierOutput output{path};
  try {
    const hdf5::File file(path, "");
    if (file.integer_attribute("format_version") > indexed_output_version) return {};
    if (file.has_attribute("frames")) output.folder = FrameFolder::named_in(path, file.text_attribute("frames"));
    const hdf5::Slab all{{0}, file.shape("time")};
    if (all.count.size() != 1 || all.count[0] > 1'000'000'000) return {};
    output.times = file.read("time", all);
    output.steps = file.read("step", all);
  } catch (const Error&) {
    return {};
  }
  return {output};
}

/// Each frame knows its own time and step.
EarlierOutput read_frames(const std::string& path, const FrameFolder& folder) {
  EarlierOutput output{.path = path, .folder = folder};
  try {
    for (;;) {
      const hdf5::File frame(output.file_of(std::ssize(output.times)), "");
      const auto step = static_cast<double>(frame.integer_attribute("step"));
      output.times.push_back(frame.real_attribute("time"));
      output.steps.push_back(step);
    }
  } catch (const Error&) {
    return output;  // With the frames before the first that is missing.
  }
}

}  // namespace

std::string output_label(const std::string& path) { return label_of("the output", path); }

std::vector<EarlierOutput> find_earlier_outputs(const std::string& path) {
  std::error_code error;
  const bool is_gone = world::any(world::rank() == 0 && !std::filesystem::exists(path, error));
  std::vector<EarlierOutput> found;
  world::on_root([&] {
    if (is_gone) {
      for (const FrameFolder& folder : FrameFolder::all_of(path)) found.push_back(read_frames(path, folder));
    } else {
      found = read_header(path);
    }
  });
  found.resize(world::sum(found.size()), {path});
  for (EarlierOutput& output : found) {
    output.has_lost_index = is_gone;
    FrameFolder::broadcast(output.folder);
    world::broadcast(output.times);
    world::broadcast(output.steps);
  }
  return found;
}

}  // namespace mdflux
