#include "io/draft.hpp"

#include <unistd.h>

#include <regex>
#include <utility>

#include "io/claim.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {

namespace fs = std::filesystem;

Draft::Draft(const std::string& path, std::string label)
    : name_(path), path_(concat(link_target(path).string(), ".", random_tag(), ending)), label_(std::move(label)) {}

void Draft::check_writable(std::int64_t bytes) const {
  std::error_code error;
  const bool exists = fs::exists(name_, error);
  if (is_stream(name_) || (exists && !fs::is_regular_file(name_, error)))
    fail_on_file("cannot write ", label_, ": it is not a regular file");
  if (exists && access(name_.c_str(), W_OK) != 0) fail_to_write(label_, errno);
  write([&](RawFile& file) { file.reserve(bytes); });
  discard();
}

void Draft::write(const std::function<void(RawFile&)>& fill) const {
  try {
    RawFile file(path_, RawFile::Access::create, label_);
    fill(file);
    file.close();
  } catch (...) {
    discard();
    throw;
  }
}

void Draft::publish() const {
  try {
    Claim::check(name_);
    if (rename(path_.c_str(), real_path(name_).c_str()) != 0) fail_to_write(label_, errno);
  } catch (...) {
    discard();
    throw;
  }
}

void Draft::discard() const noexcept { unlink(path_.c_str()); }

std::string label_of(const std::string& what, const std::string& path) { return what + " " + in_quotes(path); }

void write_atomically(const std::string& path, const std::string& label,
                      const std::function<void(RawFile&)>& fill) {
  const Draft draft(path, label);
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
