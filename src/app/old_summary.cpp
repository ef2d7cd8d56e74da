#include "app/old_summary.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <iomanip>
#include <set>

#include "io/paths.hpp"
#include "io/summary.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

std::vector<std::string> words_in_file(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error) || std::filesystem::file_size(path, error) > 1 << 20)
    return {};
  std::vector<std::string> words;
  std::ifstream file(path);
  for (std::string text; std::getline(file, text);) {
    std::istringstream line(text);
    for (std::string word; line >> std::quoted(word) && !word.starts_with('#');) words.push_back(word);
  }
  return words;
}

void find_summary(const std::vector<std::string>& words, std::set<std::string>& files, std::string& summary) {
  for (std::size_t k = 1; k < words.size(); ++k) {
    const std::string& name = words[k - 1];
    if (name.ends_with("-summary") || name == "summary:") summary = words[k];
    if (name.find("-options_file") != std::string::npos && files.insert(words[k]).second)
      find_summary(words_in_file(words[k]), files, summary);
  }
}

}  // namespace

void remove_old_summary(const std::string& path) {
  std::error_code ignored;  // A file that cannot be deleted cannot be replaced, which check_files reports.
  if (world::rank() == 0 && is_summary(path) && access(path.c_str(), W_OK) == 0)
    std::filesystem::remove(link_target(path), ignored);
}

std::string guess_summary(const std::vector<std::string>& arguments) {
  std::set<std::string> files;
  std::string summary;
  if (world::rank() == 0) find_summary(arguments, files, summary);
  return summary;
}

}  // namespace mdflux
