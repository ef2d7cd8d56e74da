#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace mdflux {

/// A file that one rank writes bytes to. Every failure throws an Error that speaks of the file as `label`.
class RawFile {
 public:
  enum class Access { create, change };

  RawFile(const std::string& path, Access access, std::string label);
  RawFile(const RawFile&) = delete;
  RawFile& operator=(const RawFile&) = delete;
  ~RawFile();

  void write(std::int64_t offset, std::span<const std::byte> bytes);
  void write(std::int64_t offset, std::string_view text) { write(offset, std::as_bytes(std::span(text))); }

  /// Drops all that follows the first `bytes`.
  void truncate(std::int64_t bytes);

  /// Fails if the disk or the quota has no room for this much.
  void reserve(std::int64_t bytes);

  /// Returns once the disk has what this rank wrote. A network file system may report a lost write only here.
  void close();

 private:
  std::string label_;
  int descriptor_;
};

/// Adds text to a stream, such as /dev/stdout.
void write_to_stream(const std::string& path, const std::string& label, std::string_view text);

/// Throws the Error for a system call that failed with this `errno`.
[[noreturn]] void fail_to_write(const std::string& label, int error);

}  // namespace mdflux
