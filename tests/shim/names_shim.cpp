/// Makes a process see the files under its working directory as an NFS client with a stale cache of names does, and
/// logs what it reads. Load it with LD_PRELOAD, on a rank other than the first.
///
/// Once a name has led nowhere, it goes on doing so, unless this process makes the file. Once it has been opened,
/// it goes on leading to that file for as long as the file has any name at all. See `lookupcache` in nfs(5).
///
/// MDFLUX_SHIM_LOG=FILE  appends the line "call bytes path" to FILE for each open and pread.
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdarg>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <set>
#include <string>

namespace {

namespace fs = std::filesystem;

/// The name from the working directory on, or nothing if it lies elsewhere.
std::string local(const fs::path& path) {
  const std::string folder = fs::current_path().string() + "/";
  const std::string whole = fs::absolute(path).lexically_normal();
  return whole.starts_with(folder) ? whole.substr(folder.size()) : "";
}

void note(const char* call, std::size_t bytes, const std::string& name) {
  const char* log = std::getenv("MDFLUX_SHIM_LOG");
  if (log != nullptr && !name.empty())
    std::ofstream(log, std::ios::app) << call << ' ' << bytes << ' ' << name << '\n';
}

std::set<std::string>& missing_names() {
  static auto* const names = new std::set<std::string>;  // It is used until the process ends.
  return *names;
}

/// Looks up each part of a name in turn. Sets errno if one is missing, or ever was.
bool is_missing(const char* path) {
  fs::path start;
  for (const fs::path& part : fs::path(*path == '\0' ? "" : local(path))) {
    start /= part;
    if (syscall(SYS_faccessat, AT_FDCWD, start.c_str(), F_OK) != 0) missing_names().insert(start);
    if (!missing_names().contains(start)) continue;
    errno = ENOENT;
    return true;
  }
  return false;
}

int open_for_real(const std::string& path, int flags, mode_t mode = 0) {
  return static_cast<int>(syscall(SYS_openat, AT_FDCWD, path.c_str(), flags, mode));
}

std::string name_of(int descriptor) { return "/proc/self/fd/" + std::to_string(descriptor); }

int open_by_cache(const char* path, int flags, mode_t mode) {
  static auto* const opened = new std::map<std::string, int>;
  const std::string name = *path == '\0' ? "" : local(path);
  note("open", 0, name);
  if (name.empty() || (flags & O_CREAT) != 0) return open_for_real(path, flags, mode);
  if (is_missing(path)) return -1;
  if (struct stat status{};
      !opened->contains(name) || fstat(opened->at(name), &status) != 0 || status.st_nlink == 0)
    (*opened)[name] = open_for_real(path, O_PATH);
  return open_for_real(name_of(opened->at(name)), flags);
}

}  // namespace

// The C library's headers give these parameters reserved names.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {

int open(const char* path, int flags, ...) {
  va_list more;
  va_start(more, flags);
  const mode_t mode = va_arg(more, mode_t);
  va_end(more);
  return open_by_cache(path, flags, mode);
}

int open64(const char* path, int flags, ...) __attribute__((alias("open")));

int stat(const char* path, struct stat* status) noexcept {
  return is_missing(path) ? -1 : fstatat(AT_FDCWD, path, status, 0);
}

int lstat(const char* path, struct stat* status) noexcept {
  return is_missing(path) ? -1 : fstatat(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW);
}

int access(const char* path, int mode) noexcept {
  return is_missing(path) ? -1 : faccessat(AT_FDCWD, path, mode, 0);
}

int rename(const char* from, const char* to) noexcept {
  missing_names().erase(local(to));
  return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

ssize_t pread(int descriptor, void* data, size_t bytes, off_t offset) {
  std::error_code error;
  if (const fs::path path = fs::read_symlink(name_of(descriptor), error); path.is_absolute())
    note("pread", bytes, local(path));
  return syscall(SYS_pread64, descriptor, data, bytes, offset);
}

ssize_t pread64(int descriptor, void* data, size_t bytes, off_t offset) {
  return pread(descriptor, data, bytes, offset);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
