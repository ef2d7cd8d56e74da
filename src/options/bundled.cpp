#include <map>

#include "options/catalogue.hpp"

namespace mdflux {
namespace {

const std::map<std::string, std::string>& files() {
  static const std::map<std::string, std::string> by_name{
#include "bundled_runs.inc"
  };
  return by_name;
}

}  // namespace

std::vector<std::string> bundled_names() {
  std::vector<std::string> names;
  for (const auto& [name, text] : files()) names.push_back(name);
  return names;
}

std::string bundled_text(const std::string& name) { return files().contains(name) ? files().at(name) : ""; }

}  // namespace mdflux
