#include "options/command_line.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstring>

#include "options/encoding.hpp"
#include "support/error.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

constexpr std::size_t max_file_bytes = std::size_t{1} << 20;
constexpr std::size_t max_files = 64;

std::string read_bytes(const Entry& entry, const std::string& path) {
  // Opening without blocking makes a pipe that nobody writes to read as empty.
  const int file = open(path.c_str(), O_RDONLY | O_NONBLOCK);
  std::string bytes(max_file_bytes + 1, '\0');
  std::size_t size = 0;
  ssize_t got = file >= 0 && fcntl(file, F_SETFL, O_RDONLY) == 0 ? 1 : -1;
  while (got > 0 && size < bytes.size()) {
    got = read(file, &bytes[size], bytes.size() - size);
    if (got > 0) size += got;
  }
  const int error = errno;
  if (file >= 0) close(file);
  if (got < 0) {
    fail_on_file(entry.origin, "cannot read the options file ", in_quotes(path), ": ", std::strerror(error));
  }
  if (size > max_file_bytes) {
    refuse(entry.origin, "the options file ", in_quotes(path), " is larger than the limit of 1 MiB");
  }
  return bytes.substr(0, size);
}

void add_entries(std::vector<Entry> entries, const Catalogue& catalogue, CommandLine& line, int& source) {
  for (Entry& entry : entries) {
    entry.source = source;
    if (entry.name != options_file.name && entry.name != options_file_yaml.name) {
      (catalogue.find(entry.name) ? line.ours : line.others).push_back(entry);
      continue;
    }
    const std::string path = entry.value.value_or("");
    if (line.files.size() == max_files) {
      refuse(entry.origin, "more than ", max_files, " options files; does ", in_quotes(path), " include itself?");
    }
    line.files.push_back(path);
    std::string bytes;
    world::on_root([&] { bytes = read_bytes(entry, path); });
    world::broadcast(bytes);
    const bool yaml = entry.name == options_file_yaml.name || lower_case(path).ends_with(".yaml") ||
                      lower_case(path).ends_with(".yml");
    ++source;
    add_entries((yaml ? parse_yaml_file : parse_options_file)(decode_text(bytes, path), path, catalogue), catalogue,
                line, source);
    ++source;
  }
}

}  // namespace

CommandLine read_command_line(const std::vector<std::string>& arguments, const Catalogue& catalogue) {
  CommandLine line;
  int source = 0;
  add_entries(parse_arguments(arguments, catalogue), catalogue, line, source);
  return line;
}

}  // namespace mdflux
