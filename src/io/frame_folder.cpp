#include "io/frame_folder.hpp"

#include <iomanip>
#include <map>
#include <regex>

#include "io/hdf5.hpp"
#include "options/encoding.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

namespace fs = std::filesystem;

const std::string tag_pattern = "run_" + random_tag_pattern;

/// No two outputs may share a name beside them. So one that does not end in .h5 keeps its whole name, and gets
/// another ending than it would with .h5 added.
std::string sibling_path(const std::string& output, const char* in_place_of_h5, const char* otherwise) {
  fs::path path = link_target(output);
  return path.extension() == ".h5" ? path.replace_extension(in_place_of_h5).string() : path.string() + otherwise;
}

std::string zero_padded(std::int64_t frame) { return concat(std::setfill('0'), std::setw(6), frame); }

}  // namespace

std::string frames_folder_of(const std::string& output) {
  const fs::path folder = sibling_path(output, ".frames", "_frames");
  // XDMF has no way to escape : and | in a path, nor has XML for control characters and bytes that are not UTF-8.
  const std::regex looks_escaped("%(?=25|3A|7C|[0189A-F][0-9A-F])");
  const std::string plain = std::regex_replace(folder.filename().string(), looks_escaped, "%25");
  const bool is_text = is_utf8(plain);
  std::string name;
  for (const unsigned char c : plain) {
    const bool escape = c == ':' || c == '|' || c < ' ' || (c >= 0x80 && !is_text);
    name += escape ? concat("%", std::hex, std::uppercase, std::setfill('0'), std::setw(2), int{c}) : concat(c);
  }
  return folder.parent_path() / name;
}

std::string xdmf_of(const std::string& output) { return sibling_path(output, ".xdmf", ".xmf"); }

FrameFolder FrameFolder::for_new_run(const std::string& output) {
  std::string path = world::rank() == 0 ? frames_folder_of(output) : "";
  std::string tag = "run_" + random_tag();
  world::broadcast(path);
  world::broadcast(tag);
  return {path, tag};
}

std::optional<FrameFolder> FrameFolder::named_in(const std::string& output, const std::string& prefix) {
  const fs::path start = link_target(output).parent_path() / prefix;
  if (!std::regex_match(start.filename().string(), std::regex(tag_pattern))) return {};
  return FrameFolder(start.parent_path(), start.filename());
}

std::vector<FrameFolder> FrameFolder::all_of(const std::string& output) {
  const fs::path folder = frames_folder_of(output);
  const std::regex grid("(" + tag_pattern + ")-grid\\.h5");
  std::vector<FrameFolder> runs;
  for (const fs::path& file : entries_in(folder)) {
    const std::string name = file.filename();
    if (std::smatch parts; std::regex_match(name, parts, grid)) runs.push_back({folder, parts[1]});
  }
  return runs;
}

void FrameFolder::broadcast(std::optional<FrameFolder>& folder) {
  std::string start = folder ? (folder->path_ / folder->tag_).string() : "";
  world::broadcast(start);
  if (!start.empty()) folder = FrameFolder(fs::path(start).parent_path(), fs::path(start).filename());
}

void FrameFolder::make(const std::string& label) {
  std::error_code error;
  fs::create_directory(fs::absolute(path_, error), error);
  if (error) fail_to_write(label, error.value());
  created_ = fs::last_write_time(path_, error);
}

std::string FrameFolder::label_of(const std::string& name, const std::string& label) const {
  return concat("the file ", in_quotes(from_index(name)), " of ", label);
}

std::int64_t FrameFolder::frames_referenced(const std::string& except) const {
  std::int64_t most = 0;
  std::error_code error;
  for (const fs::directory_entry& entry : entries_in(path_.parent_path() / ".")) {
    if (!entry.is_regular_file(error) || entry.path().extension() == Draft::ending) continue;
    if (entry.last_write_time(error) < created_) continue;
    try {
      const hdf5::File file(entry.path(), "");
      if (!file.has_attribute("frames") || file.text_attribute("frames") != prefix()) continue;
      const hdf5::Shape times = file.shape("time");
      if (times.size() == 1 && (except.empty() || real_path(entry.path()) != real_path(except)))
        most = std::max(most, static_cast<std::int64_t>(times[0]));
    } catch (const Error&) {
      continue;  // It is no output.
    }
  }
  return most;
}

std::string FrameFolder::frames(std::int64_t first, std::int64_t count) const {
  if (count == 1) return concat(tag_, "-", zero_padded(first), ".h5");
  return concat(tag_, "-index-", zero_padded(first), "-", zero_padded(first + count - 1), ".h5");
}

void FrameFolder::remove_stale(std::int64_t frames, bool other_runs) const {
  // It captures the tag, the last frame that the file needs, and a draft's ending.
  const std::regex ours(concat("(", tag_pattern, R"()-(?:grid|(?:index-\d+-)?(\d{6,9}))\.h5((?:\.)",
                               random_tag_pattern, R"()?\.part)?)"));
  std::map<std::string, std::int64_t> shown;  // By tag.
  const auto is_stale = [&](const std::string& name) {
    std::smatch parts;
    if (!std::regex_match(name, parts, ours)) return false;
    const std::string tag = parts[1];
    if (tag != tag_ && !other_runs) return false;
    if (parts[3].matched) return true;
    const std::int64_t last = parts[2].matched ? std::stoll(parts[2]) : 0;
    if (tag == tag_ && last < frames) return false;
    if (!shown.contains(tag)) shown[tag] = (tag == tag_ ? *this : FrameFolder(path_, tag)).frames_referenced();
    return last >= shown[tag];
  };
  // No index names these files, so one that cannot be deleted costs only its room.
  std::error_code error;
  for (const fs::path& file : entries_in(path_)) {
    if (is_stale(file.filename())) fs::remove(file, error);
  }
  if (frames == 0 && fs::is_directory(fs::symlink_status(path_, error))) fs::remove(path_, error);
}

}  // namespace mdflux
