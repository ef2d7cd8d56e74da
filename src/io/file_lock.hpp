#pragma once

#include <cstdio>
#include <memory>
#include <string>

namespace mdflux {

/// A run's sole right to write a file, for as long as this object lives. Rank 0 holds it.
///
/// The run locks a small file beside that one, and signs it. The system lifts the lock if the run is killed, so a
/// lock that is held means a run that is alive, and a second one is refused. Some file systems have no locks, or
/// keep them to one node. There the second run cannot tell a live run from a killed one, so it signs too, and the
/// first gives way when it next looks.
class FileLock {
 public:
  /// Error messages call the file `label`.
  FileLock(const std::string& path, std::string label);
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();

  /// Whether this run has locked the file, and another run has signed the lock since.
  [[nodiscard]] static bool is_lost(const std::string& path);

  /// Throws an Error if the lock `is_lost`.
  static void check(const std::string& path);

 private:
  void lock();
  void sign();
  [[nodiscard]] bool lock_file_is_in_place() const;
  [[nodiscard]] std::string last_signature() const;

  std::string target_;
  std::string label_;
  std::string lock_path_;
  std::string signature_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

}  // namespace mdflux
