#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "io/paths.hpp"
#include "io/raw_file.hpp"

namespace mdflux {

/// An atomic write: a file is written under a temporary name and then renamed into place, so that the real name
/// always holds a whole file, whenever the program is killed or the disk fills. One rank uses it, for one version
/// of the file.
///
/// Each draft has a name of its own. If a name were reused, another node's NFS cache could still lead from it to
/// the file that was published before.
class Draft {
 public:
  static constexpr auto ending = ".part";

  /// Error messages call the file `label`.
  Draft(const std::string& path, std::string label);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  /// Deletes the draft, unless it has been published.
  ~Draft();

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const std::string& label() const { return label_; }

  /// Starts an empty draft, lets `fill` write it, and waits for the disk.
  void write(const std::function<void(RawFile&)>& fill) const;

  /// Renames the draft into place. Fails if the run has lost its `FileLock` on the file.
  void publish();

 private:
  std::string name_;
  std::string path_;
  std::string label_;
  bool is_published_ = false;
};

/// What messages call a file: for example `the checkpoint "c.h5"`, if `what` is "the checkpoint".
std::string label_of(const std::string& what, const std::string& path);

/// Fails now if publishing a draft of this size would fail later, for lack of a folder, of permission, or of room.
void check_writable(const std::string& what, const std::string& path, std::int64_t bytes = 1);

/// Lets `fill` write a draft, and publishes it.
void write_atomically(const std::string& path, const std::string& label, const std::function<void(RawFile&)>& fill);

/// Deletes the drafts of a file that killed runs have left.
void remove_drafts_of(const std::string& path);

}  // namespace mdflux
