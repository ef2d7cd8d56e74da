#include "io/draft.hpp"

#include <unistd.h>

#include <regex>
#include <utility>

#include "io/file_lock.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {

namespace fs = std::filesystem;

Draft::Draft(const std::string& path, std::string label)
    : name_(path), path_(concat(link_target(path).string(), ".", random_tag(), ending)), label_(std::move(label)) {}

Draft::~Draft() {
  if (!is_published_) unlink(path_.c_str());
}

void Draft::write(const std::function<void(RawFile&)>& fill) const {
  RawFile file(path_, RawFile::Access::create, label_);
  fill(file);
  file.close();
}

void Draft::publish() {
  FileLock::check(name_);
  if (rename(path_.c_str(), real_path(name_).c_str()) != 0) fail_to_write(label_, errno);
  is_published_ = true;
}

std::string label_of(const std::string& what, const std::string& path) { return what + " " + in_quotes(path); }

void check_writable(const std::string& what, const std::string& path, std::int64_t bytes) {
  const std::string label = label_of(what, path);
  std::error_code error;
  const bool exists = fs::exists(path, error);
  if (is_stream(path) || (exists && !fs::is_regular_file(path, error)))
    fail_on_file("cannot write ", label, ": it is not a regular file");
  if (exists && access(path.c_str(), W_OK) != 0) fail_to_write(label, errno);
  Draft(path, label).write([&](RawFile& file) { file.reserve(bytes); });
}

void write_atomically(const std::string& path, const std::string& label,
                      const std::function<void(RawFile&)>& fill) {
  Draft draft(path, label);
  draft.write(fill);
  draft.publish();
}

void remove_drafts_of(const std::string& path) {
  const fs::path target = real_path(path);
  const std::string start = target.filename();
  const std::regex rest(concat("\\.", random_tag_pattern, "\\", Draft::ending));
  std::error_code error;
  for (const fs::path& file : entries_in(target.parent_path())) {
    const std::string name = file.filename();
    if (name.starts_with(start) && std::regex_match(name.substr(start.size()), rest)) fs::remove(file, error);
  }
}

}  // namespace mdflux
