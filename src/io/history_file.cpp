#include "io/history_file.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <utility>

#include "io/checksum.hpp"
#include "io/file_lock.hpp"
#include "support/error.hpp"

namespace mdflux {
namespace {

constexpr std::int64_t chunk_bytes = 1 << 20;  // What is read at once, and how long the tail may grow.
constexpr std::int64_t page_bytes = 4096;
constexpr std::int64_t column_bytes = 25;  // At most, as in "-1.2345678901234567e-100,".

/// The checksums of a file's chunks add up to that of the file.
std::uint64_t checksum_of(std::int64_t offset, std::string_view chunk) {
  Checksum checksum;
  for (const unsigned char c : chunk) checksum.add(offset++, c);
  return checksum.value();
}

/// Calls `use(offset, chunk)` for the first `bytes` of a file. Returns whether it could read them all.
template <class Use>
bool read_in_chunks(const std::string& path, std::int64_t bytes, Use use) {
  if (std::error_code error; is_stream(path) || !std::filesystem::is_regular_file(path, error)) return false;
  std::ifstream file(path, std::ios::binary);
  for (std::int64_t offset = 0; offset < bytes; offset += chunk_bytes) {
    std::string chunk(std::min(chunk_bytes, bytes - offset), '\0');
    if (!file.read(chunk.data(), std::ssize(chunk))) return false;
    use(offset, chunk);
  }
  return true;
}

std::int64_t step_of(const std::string& row) { return std::atoll(&row[row.find(',') + 1]); }

/// The step of a history's first row. For any other file, or none, it is later than all steps.
std::int64_t first_step_in(const std::string& path) {
  constexpr std::string_view first_names = "time,step";
  if (std::string row; first_bytes(path, first_names.size()) == first_names) {
    std::ifstream file(path);
    if (std::getline(file, row) && std::getline(file, row)) return step_of(row);
  }
  return std::numeric_limits<std::int64_t>::max();
}

}  // namespace

std::string HistoryState::text() const { return concat(step, " ", bytes, " ", checksum, "\n", tail); }

HistoryState HistoryState::from_text(const std::string& text) {
  HistoryState state;
  std::istringstream(text) >> state.step >> state.bytes >> state.checksum;
  state.tail = text.substr(text.find('\n') + 1);
  return state;
}

HistoryFile::HistoryFile(std::string path) : path_(std::move(path)), label_(label_of("the history", path_)) {}

bool HistoryFile::resume(const std::string& path, const HistoryState& state) {
  if (state.bytes == 0) return false;  // The earlier history was a stream, and every file would match it.
  std::uint64_t found = 0;
  const auto add = [&](std::int64_t offset, std::string_view chunk) { found += checksum_of(offset, chunk); };
  if (!read_in_chunks(path, state.bytes, add) || found != state.checksum) return false;
  state_ = state;
  earlier_ = path;
  return true;
}

std::int64_t HistoryFile::rows_to_drop(std::int64_t step) const {
  if (earlier_.empty() || !same_file(earlier_, path_)) return 0;
  std::ifstream file(earlier_);
  file.seekg(state_.bytes);
  std::int64_t rows = 0;
  for (std::string row; std::getline(file, row);) rows += step_of(row) > step ? 1 : 0;
  return rows;
}

bool HistoryFile::would_lose_first_rows(std::int64_t step) const {
  return first_step_in(path_) < (earlier_.empty() ? step : first_step_in(earlier_));
}

void HistoryFile::add(std::int64_t step, const std::string& rows) {
  if (state_.step < 0) is_stream_ = is_stream(path_);
  state_.step = step;
  state_.tail += rows;
  const std::int64_t longest = column_bytes * (1 + std::count(rows.begin(), std::ranges::find(rows, '\n'), ','));
  const std::int64_t room = (page_bytes - (state_.bytes + std::ssize(state_.tail)) % page_bytes) % page_bytes;
  if (!is_stream_ && room < longest && longest <= page_bytes) state_.tail.insert(state_.tail.size() - 1, room, ' ');
}

void HistoryFile::write() { is_stream_ || std::ssize(state_.tail) >= chunk_bytes ? save() : write_tail(); }

void HistoryFile::save() {
  if (is_stream_) return write_to_stream(path_, label_, std::exchange(state_.tail, ""));
  write_tail();
  file_->close();
  FileLock::check(path_);
  // Opening it again notices a file that has been removed.
  file_.emplace(path_, RawFile::Access::change, label_);
  state_.checksum += checksum_of(state_.bytes, state_.tail);
  state_.bytes += std::ssize(state_.tail);
  state_.tail.clear();
  written_ = 0;
}

/// Even a file that is resumed is replaced, since a run that has lost its `FileLock` may still be adding to it.
void HistoryFile::start() {
  write_atomically(path_, label_, [&](RawFile& file) {
    const auto copy = [&](std::int64_t offset, std::string_view chunk) { file.write(offset, chunk); };
    if (state_.bytes > 0 && !read_in_chunks(earlier_, state_.bytes, copy)) fail_to_write(label_, EIO);
    file.write(state_.bytes, state_.tail);
  });
  written_ = state_.tail.size();
  file_.emplace(path_, RawFile::Access::change, label_);
}

void HistoryFile::write_tail() {
  if (!file_) start();
  const std::int64_t end = state_.bytes + static_cast<std::int64_t>(written_);
  try {
    file_->write(end, std::string_view(state_.tail).substr(written_));
  } catch (const Error&) {
    file_->truncate(end);  // A full disk may have taken a part of a row.
    throw;
  }
  written_ = state_.tail.size();
}

}  // namespace mdflux
