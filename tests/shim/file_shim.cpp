/// Stands between a program and its file system, to make writes fail. Load it with LD_PRELOAD.
///
/// It watches the calls that change files under the working directory, and numbers them from 0.
///
/// MDFLUX_SHIM_LOG=FILE      appends the line "call bytes path" to FILE for each of them.
/// MDFLUX_SHIM_FAULT=KIND    with MDFLUX_SHIM_AT=N, goes wrong at call N:
///   once                    that call fails with ENOSPC;
///   full                    that call and all later ones do, as on a full disk;
///   lost                    the first write from then on is dropped silently, and the next fsync or close of that
///   file
///                           fails with EDQUOT, as on NFS;
///   kill                    the process is killed before the call.
/// MDFLUX_SHIM_FAULT=signals interrupts every other write, fsync and fallocate, and cuts the other writes short.
/// MDFLUX_SHIM_FAULT=plain   is a file system without fallocate.
/// MDFLUX_SHIM_FAULT=no_locks  is one without flock.
/// MDFLUX_SHIM_ROOT=FOLDER   is where fopen finds /proc/self/cgroup and /sys/fs/cgroup.
#include <dlfcn.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>

namespace {

namespace fs = std::filesystem;

std::string setting(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

/// The function that this library hides.
template <class Function>
Function* real(Function& /*ours*/, const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

std::string path_of(int descriptor) {
  std::error_code error;
  if (struct stat status{}; fstat(descriptor, &status) != 0 || (status.st_mode & S_IFMT) != S_IFREG) return "";
  const fs::path link = "/proc/self/fd/" + std::to_string(descriptor);
  const bool for_writing =
      (fs::symlink_status(link, error).permissions() & fs::perms::owner_write) != fs::perms::none;
  return for_writing ? fs::read_symlink(link, error).string() : "";
}

enum class Fate { pass, fail, drop, cut_short };

Fate failing(int error) {
  errno = error;
  return Fate::fail;
}

Fate fate_of(const std::string& call, const std::string& path, std::size_t bytes = 0) {
  std::error_code error;
  const std::string folder = fs::current_path(error).string() + "/";
  if (!path.starts_with(folder)) return Fate::pass;

  static long calls = 0;
  static std::string has_lost_a_write;
  static bool loss_is_due = true;
  const long past = calls++ - std::atol(setting("MDFLUX_SHIM_AT").c_str());
  const std::string fault = setting("MDFLUX_SHIM_FAULT");
  if (const std::string log = setting("MDFLUX_SHIM_LOG"); !log.empty()) {
    std::ofstream(log, std::ios::app) << call << ' ' << bytes << ' ' << path.substr(folder.size()) << '\n';
  }

  if ((fault == "once" && past == 0) || (fault == "full" && past >= 0)) return failing(ENOSPC);
  if (fault == "kill" && past == 0) std::raise(SIGKILL);
  if (fault == "plain" && call == "fallocate") return failing(EOPNOTSUPP);
  if (fault == "signals" && (call == "pwrite" || call == "fsync" || call == "fallocate")) {
    return past % 2 == 0 ? failing(EINTR) : Fate::cut_short;
  }
  if (fault == "lost" && past >= 0 && call == "pwrite" && loss_is_due) {
    loss_is_due = false;
    has_lost_a_write = path;
    return Fate::drop;
  }
  if (path == has_lost_a_write && (call == "fsync" || call == "close")) {
    has_lost_a_write.clear();
    return failing(EDQUOT);
  }
  return Fate::pass;
}

}  // namespace

// The C library's headers give these parameters reserved names.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {

ssize_t pwrite(int descriptor, const void* data, size_t bytes, off_t offset) {
  const Fate fate = fate_of("pwrite", path_of(descriptor), bytes);
  if (fate == Fate::fail) return -1;
  if (fate == Fate::drop) return static_cast<ssize_t>(bytes);
  return syscall(SYS_pwrite64, descriptor, data, fate == Fate::cut_short ? (bytes + 1) / 2 : bytes, offset);
}

ssize_t pwrite64(int descriptor, const void* data, size_t bytes, off_t offset) {
  return pwrite(descriptor, data, bytes, offset);
}

int ftruncate(int descriptor, off_t size) noexcept {
  if (fate_of("ftruncate", path_of(descriptor)) == Fate::fail) return -1;
  return static_cast<int>(syscall(SYS_ftruncate, descriptor, size));
}

int ftruncate64(int descriptor, off_t size) noexcept { return ftruncate(descriptor, size); }

int fallocate(int descriptor, int mode, off_t offset, off_t bytes) {
  if (fate_of("fallocate", path_of(descriptor)) == Fate::fail) return -1;
  return static_cast<int>(syscall(SYS_fallocate, descriptor, mode, offset, bytes));
}

/// No test cuts the power, so none need wait for the disk.
int fsync(int descriptor) { return fate_of("fsync", path_of(descriptor)) == Fate::fail ? -1 : 0; }

int close(int descriptor) {
  const bool fails = fate_of("close", path_of(descriptor)) == Fate::fail;
  const int error = errno;
  const auto result = static_cast<int>(syscall(SYS_close, descriptor));
  if (fails) errno = error;
  return fails ? -1 : result;
}

int flock(int descriptor, int operation) noexcept {
  if (setting("MDFLUX_SHIM_FAULT") != "no_locks")
    return static_cast<int>(syscall(SYS_flock, descriptor, operation));
  errno = ENOSYS;
  return -1;
}

int rename(const char* from, const char* to) noexcept {
  return fate_of("rename", to) == Fate::fail ? -1 : real(rename, "rename")(from, to);
}

int mkdir(const char* path, mode_t mode) noexcept {
  return fate_of("mkdir", path) == Fate::fail ? -1 : real(mkdir, "mkdir")(path, mode);
}

FILE* fopen64(const char* path, const char* mode) {
  const std::string name = path;
  const bool moved = name == "/proc/self/cgroup" || name.starts_with("/sys/fs/cgroup");
  return real(fopen64, "fopen64")(moved ? (setting("MDFLUX_SHIM_ROOT") + name).c_str() : path, mode);
}

// Which of the two a C++ stream calls depends on how its library was built.
FILE* fopen(const char* path, const char* mode) { return fopen64(path, mode); }
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
