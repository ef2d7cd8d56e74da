#include "io/draft.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>

#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

namespace fs = std::filesystem;

/// Follows links, so that renaming replaces the file and not a link to it.
std::string real_path(const std::string& name) {
  std::error_code error;
  fs::path path = fs::absolute(name, error);
  for (int hops = 0; hops < 40 && fs::is_symlink(path, error); ++hops) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  const fs::path real = fs::weakly_canonical(path, error);
  return error ? name : real.string();
}

/// HDF5 takes a shared lock on a file that it reads, and a backup may be a hard link.
bool is_in_use(const std::string& path) {
  const int file = open(path.c_str(), O_RDWR);
  const bool locked = flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  close(file);
  std::error_code error;
  return locked || fs::hard_link_count(path, error) != 1;
}

}  // namespace

Draft::Draft(const std::string& path, const std::string& what)
    : target_(real_path(path)), label_(what + " " + in_quotes(path)) {}

void Draft::check_writable(std::uintmax_t bytes) const {
  std::error_code error;
  if (fs::exists(target_, error)) {
    if (!fs::is_regular_file(target_, error)) fail_on_file("cannot write ", label_, ": it is not a regular file");
    if (access(target_.c_str(), W_OK) != 0) fail(errno);
  }
  discard();
  try {
    check_room(bytes);
  } catch (const Error&) {
    discard();
    throw;
  }
  discard();
}

void Draft::check_room(std::uintmax_t bytes) const {
  const int file = open(path().c_str(), O_RDWR | O_CREAT, 0666);
  if (file < 0) fail(errno);
  const off_t size = lseek(file, 0, SEEK_END);
  int error = posix_fallocate(file, size, static_cast<off_t>(bytes));
  if (error == EOPNOTSUPP || error == EINVAL) error = 0;
  if (ftruncate(file, size) != 0) error = errno;
  close(file);
  if (error != 0) fail(error);
}

void Draft::publish() const {
  const int file = open(path().c_str(), O_RDWR);
  if (file < 0) fail(errno);
  const int error = fsync(file) == 0 ? 0 : errno;
  close(file);
  if (error != 0 && error != EINVAL) fail(error);
  if (rename(path().c_str(), target_.c_str()) != 0) fail(errno);
}

bool Draft::exchange() const {
  const bool kept = link(target_.c_str(), spare().c_str()) == 0;
  publish();
  return kept && !is_in_use(spare()) && rename(spare().c_str(), path().c_str()) == 0;
}

void Draft::discard() const noexcept {
  unlink(path().c_str());
  unlink(spare().c_str());
}

void Draft::fail(int error) const {
  fail_on_file("cannot write ", label_, ": ", error == ENOENT ? "its folder does not exist" : std::strerror(error));
}

bool same_file(const std::string& a, const std::string& b) {
  std::error_code error;
  return real_path(a) == real_path(b) || fs::equivalent(a, b, error);
}

}  // namespace mdflux
