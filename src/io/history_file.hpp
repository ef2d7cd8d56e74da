#pragma once

#include <optional>

#include "io/draft.hpp"

namespace mdflux {

/// What a checkpoint stores of a history: a checksum of the file's start, and a copy of the remaining rows, so a
/// restart loses no row even if the file could not be written.
struct HistoryState {
  std::int64_t step = -1;      ///< The step of the last row.
  std::int64_t bytes = 0;      ///< How many of the file's bytes have reached the disk.
  std::uint64_t checksum = 0;  ///< The checksum of those bytes.
  std::string tail;            ///< The rows after them.

  [[nodiscard]] std::string text() const;
  [[nodiscard]] static HistoryState from_text(const std::string& text);
};

/// A text file that grows by whole rows, or a stream. One rank uses it.
///
/// Linux shows a write to readers a page at a time, and a kill can end it between pages. So a row is padded with
/// blanks to the end of its page, if the next might not fit there.
class HistoryFile {
 public:
  explicit HistoryFile(std::string path);

  /// Goes on from the file at `path`, if its start matches `state`. It changes no file.
  [[nodiscard]] bool resume(const std::string& path, const HistoryState& state);

  /// How many rows after this step are in the file that was resumed, and will be dropped from it.
  [[nodiscard]] std::int64_t rows_to_drop(std::int64_t step) const;

  /// Whether the file to be replaced is a history that starts before the resumed one, or else before this step.
  [[nodiscard]] bool would_lose_first_rows(std::int64_t step) const;

  /// Adds a row to the state, or the names and the first row. `write` or `save` brings them to the file.
  void add(std::int64_t step, const std::string& rows);

  /// Lets readers see the rows. The first call replaces the file with one that has the resumed rows.
  void write();

  /// Does what `write` does, and waits for the disk.
  void save();

  [[nodiscard]] const HistoryState& state() const { return state_; }

 private:
  void start();
  void write_tail();

  std::string path_;
  std::string label_;
  bool is_stream_ = false;
  HistoryState state_;
  std::string earlier_;  // The file that was resumed.
  std::optional<RawFile> file_;
  std::size_t written_ = 0;  // How many bytes of the tail are in the file.
};

}  // namespace mdflux
