#include "io/raw_file.hpp"

#include <fcntl.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cstring>
#include <fstream>
#include <iostream>
#include <utility>

#include "support/error.hpp"

namespace mdflux {
namespace {

/// Repeats a system call for as long as signals interrupt it.
template <class Call>
auto uninterrupted(Call call) {
  for (;;) {
    if (const auto result = call(); result >= 0 || errno != EINTR) return result;
  }
}

}  // namespace

RawFile::RawFile(const std::string& path, Access access, std::string label) : label_(std::move(label)) {
  const int flags = O_WRONLY | O_CLOEXEC | (access == Access::create ? O_CREAT | O_TRUNC : 0);
  descriptor_ = uninterrupted([&] { return open(path.c_str(), flags, 0666); });
  if (descriptor_ < 0 && errno == ENOENT) {
    fail_on_file("cannot write ", label_, ": ",
                 access == Access::create ? "its folder does not exist"
                                          : "it has been removed, or its folder is not shared by all the nodes");
  }
  if (descriptor_ < 0) fail_to_write(label_, errno);
  // NFS widens a write to the whole of a page that it has cached, which could undo another node's write.
  if (access == Access::change) posix_fadvise(descriptor_, 0, 0, POSIX_FADV_DONTNEED);
}

RawFile::~RawFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void RawFile::write(std::int64_t offset, std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t written = uninterrupted([&] { return pwrite(descriptor_, bytes.data(), bytes.size(), offset); });
    if (written <= 0) fail_to_write(label_, written < 0 ? errno : EIO);
    bytes = bytes.subspan(written);
    offset += written;
  }
}

void RawFile::truncate(std::int64_t bytes) {
  if (uninterrupted([&] { return ftruncate(descriptor_, bytes); }) != 0) fail_to_write(label_, errno);
}

void RawFile::reserve(std::int64_t bytes) {
  // Not posix_fallocate, which writes to every block where the file system cannot reserve them.
  if (fallocate(descriptor_, 0, 0, bytes) == 0) return;
  if (errno == ENOSPC || errno == EDQUOT || errno == EFBIG) fail_to_write(label_, errno);
  struct statvfs disk {};
  const bool size_known = fstatvfs(descriptor_, &disk) == 0 && disk.f_blocks > 0;
  if (size_known && std::cmp_less(disk.f_bfree * disk.f_frsize, bytes)) fail_to_write(label_, ENOSPC);
}

void RawFile::close() {
  const bool synced = uninterrupted([&] { return fsync(descriptor_); }) == 0;
  if (!synced && errno != EINVAL && errno != ENOTSUP) fail_to_write(label_, errno);
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) fail_to_write(label_, errno);
}

void write_to_stream(const std::string& path, const std::string& label, std::string_view text) {
  const auto write = [&](std::ostream&& stream) {
    if (!(stream << text << std::flush)) fail_to_write(label, errno);
  };
  // If these go to a file, what was written by opening it again would be overwritten by the next thing printed.
  if (path == "/dev/stdout" || path.ends_with("/fd/1")) return write(std::ostream(std::cout.rdbuf()));
  if (path == "/dev/stderr" || path.ends_with("/fd/2")) return write(std::ostream(std::cerr.rdbuf()));
  write(std::ofstream(path, std::ios::app));
}

void fail_to_write(const std::string& label, int error) {
  fail_on_file("cannot write ", label, ": ", std::strerror(error));
}

}  // namespace mdflux
