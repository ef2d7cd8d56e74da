#include "io/paths.hpp"

#include <fstream>
#include <iomanip>
#include <random>

#include "support/error.hpp"

namespace mdflux {

namespace fs = std::filesystem;

fs::path link_target(const std::string& name) {
  std::error_code error;
  fs::path path = name;
  for (int hops = 0; hops < 40 && fs::is_symlink(path, error); ++hops) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

std::string real_path(const std::string& name) {
  std::error_code error;
  const fs::path real = fs::weakly_canonical(fs::absolute(link_target(name), error), error);
  return error ? name : real.string();
}

bool same_file(const std::string& a, const std::string& b) {
  std::error_code error;
  return real_path(a) == real_path(b) || fs::equivalent(a, b, error);
}

bool is_stream(const std::string& name) {
  std::error_code error;
  return name == "/dev/stdout" || name == "/dev/stderr" || name.starts_with("/dev/fd/") ||
         name.starts_with("/proc/self/fd/") || fs::is_character_file(name, error);
}

std::vector<fs::directory_entry> entries_in(const fs::path& folder) {
  std::vector<fs::directory_entry> entries;
  std::error_code error;
  for (fs::directory_iterator at(folder, error); at != end(at); at.increment(error)) entries.push_back(*at);
  return entries;
}

std::string first_bytes(const std::string& name, std::size_t bytes) {
  if (std::error_code error; is_stream(name) || !fs::is_regular_file(name, error)) return "";
  std::string text(bytes, '\0');
  return text.substr(0, std::ifstream(name).read(text.data(), std::ssize(text)).gcount());
}

std::string random_tag() { return concat(std::hex, std::setfill('0'), std::setw(8), std::random_device()()); }

}  // namespace mdflux
