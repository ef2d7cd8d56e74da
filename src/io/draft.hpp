#pragma once

#include <cstdint>
#include <string>

namespace mdflux {

/// A file that is written under another name and then renamed into place, so that the real name always holds a
/// whole file, whenever the program is killed or the disk fills. One rank uses it.
class Draft {
 public:
  /// Messages speak of the file as `what`, such as "the checkpoint".
  Draft(const std::string& path, const std::string& what);

  [[nodiscard]] const std::string& target() const { return target_; }
  [[nodiscard]] std::string path() const { return target_ + ".part"; }
  [[nodiscard]] const std::string& label() const { return label_; }

  /// Fails now if publishing would fail later for lack of a folder, of permission, or of room.
  void check_writable(std::uintmax_t bytes = 1) const;

  /// Fails if the draft cannot grow by this much. MPI-IO reports a full disk badly, or not at all.
  void check_room(std::uintmax_t bytes) const;

  void publish() const;

  /// Publishes, and makes the file that it replaces the new draft. Returns false where that is not possible,
  /// or where a reader has that file open.
  [[nodiscard]] bool exchange() const;

  void discard() const noexcept;

 private:
  [[nodiscard]] std::string spare() const { return target_ + ".swap"; }
  [[noreturn]] void fail(int error) const;

  std::string target_;
  std::string label_;
};

/// Whether two names lead to one file, which need not exist yet.
bool same_file(const std::string& a, const std::string& b);

}  // namespace mdflux
