// Tells the formats apart.
#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "options/encoding.hpp"
#include "support/error.hpp"
#include "support/text.hpp"
#include "table/readers.hpp"

namespace mdflux {
namespace {

using namespace std::string_view_literals;

constexpr std::uintmax_t max_text_gigabytes = 4;

/// Files that people bring and that we cannot read, by their first bytes.
constexpr std::array<std::pair<std::string_view, std::string_view>, 5> other_formats{{
    {"PK\3\4", "a spreadsheet or a zip archive; save it as CSV, or unpack it"},
    {"\xD0\xCF\x11\xE0", "a spreadsheet; save it as CSV"},
    {"\x1F\x8B", "compressed; unpack it with gunzip"},
    {"\x93NUMPY", "a NumPy array; save it with its coordinates, as text or HDF5"},
    {"DSAA", "a Surfer grid; convert it with gdal_translate -of AAIGrid"},
}};

std::string read_bytes(const std::string& path, std::uintmax_t count) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes(count, '\0');
  if (!file.read(bytes.data(), std::ssize(bytes))) {
    fail_on_file("cannot read ", in_quotes(path), ": ", file.eof() ? "it is being changed" : std::strerror(errno));
  }
  return bytes;
}

std::uintmax_t bytes_in(const std::string& path) {
  std::error_code error;
  const bool is_regular = std::filesystem::is_regular_file(path, error);
  const std::uintmax_t size = is_regular ? std::filesystem::file_size(path, error) : 0;
  if (error || !is_regular) {
    fail_on_file("cannot read ", in_quotes(path), ": ", error ? error.message() : "it is not a regular file");
  }
  return size;
}

/// HDF5's signature may follow a block of the user's, as in MATLAB's files.
bool is_hdf5(std::string_view head) {
  for (std::size_t at = 0; at < head.size(); at = std::max<std::size_t>(2 * at, 512)) {
    if (head.substr(at).starts_with("\x89HDF\r\n\x1A\n")) return true;
  }
  return false;
}

}  // namespace

TableData read_text_table(std::string bytes, const TableSource& source) {
  std::string text = decode_text(std::move(bytes), in_quotes(source.path));
  if (std::ranges::any_of(text, [](unsigned char c) { return c > 127; })) {
    text = with_plain_dashes(with_plain_spaces_and_quotes(from_western_code_page(std::move(text))));
  }
  return is_esri_grid(text) ? read_esri_grid(text, source) : read_columns(text, source);
}

RasterKind raster_kind_of(const TableSource& source) {
  constexpr std::uintmax_t large_bytes = 16'000'000;
  const std::uintmax_t size = bytes_in(source.path);
  const std::string head = read_bytes(source.path, std::min<std::uintmax_t>(size, 8192));
  for (const std::string_view start : {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv}) {
    if (head.starts_with(start)) return RasterKind::geotiff;
  }
  return size > large_bytes && source.column.empty() && is_esri_grid(head) ? RasterKind::large_esri_grid
                                                                           : RasterKind::none;
}

TableData read_table_file(const TableSource& source) {
  const std::uintmax_t size = bytes_in(source.path);
  const std::string head = read_bytes(source.path, std::min<std::uintmax_t>(size, 8192));
  if (is_hdf5(head)) return read_hdf5_table(source);
  if (head.starts_with("CDF\1") || head.starts_with("CDF\2") || head.starts_with("CDF\5")) {
    return read_netcdf_table(source);
  }
  for (const auto& [start, advice] : other_formats) {
    if (head.starts_with(start)) refuse(in_quotes(source.path), " is ", advice);
  }
  if (size > max_text_gigabytes * 1'000'000'000) {
    refuse(in_quotes(source.path), " is larger than the limit of ", max_text_gigabytes,
           " GB for text; cut out the part that the run needs, or save it as NetCDF or HDF5");
  }
  return read_text_table(read_bytes(source.path, size), source);
}

}  // namespace mdflux
