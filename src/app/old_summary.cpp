#include "app/old_summary.hpp"

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <iomanip>
#include <set>

#include "io/checkpoint.hpp"
#include "io/paths.hpp"
#include "io/report.hpp"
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

void find_option(const std::string& wanted, const std::vector<std::string>& words, std::set<std::string>& files,
                 std::string& value) {
  for (std::size_t k = 1; k < words.size(); ++k) {
    const std::string& name = words[k - 1];
    if (name.ends_with("-" + wanted) || name == wanted + ":") value = words[k];
    if (name.find("-options_file") != std::string::npos && files.insert(words[k]).second)
      find_option(wanted, words_in_file(words[k]), files, value);
  }
}

/// Rank 0 reads the options files, and tells the others.
std::string guess_option(const std::string& name, const std::vector<std::string>& arguments) {
  std::set<std::string> files;
  std::string value;
  if (world::rank() == 0) find_option(name, arguments, files, value);
  world::broadcast(value);
  return value;
}

}  // namespace

void remove_old_summary(const std::string& path) {
  std::error_code ignored;  // A file that cannot be deleted cannot be replaced, which check_files reports.
  if (world::rank() == 0 && is_summary(path) && access(path.c_str(), W_OK) == 0)
    std::filesystem::remove(link_target(path), ignored);
}

std::string summary_of_checkpoint(const std::string& path) {
  try {
    return path.empty() ? "" : read_checkpoint_options(path)["summary"];
  } catch (const Error&) {
    return "";
  }
}

std::string guess_summary(const std::vector<std::string>& arguments) {
  const std::string summary = guess_option("summary", arguments);
  return summary.empty() ? summary_of_checkpoint(guess_option("restart", arguments)) : summary;
}

}  // namespace mdflux
