#include <map>

#include "options/catalogue.hpp"

namespace mdflux {
namespace {

const std::map<std::string, std::string>& files(Bundle bundle) {
  static const std::map<std::string, std::string> problems{
#include "bundled_runs.inc"
  };
  static const std::map<std::string, std::string> presets{
#include "bundled_presets.inc"
  };
  return bundle == Bundle::problems ? problems : presets;
}

}  // namespace

std::vector<std::string> bundled_names(Bundle bundle) {
  std::vector<std::string> names;
  for (const auto& [name, text] : files(bundle)) names.push_back(name);
  return names;
}

std::string bundled_text(const std::string& name, Bundle bundle) {
  return files(bundle).contains(name) ? files(bundle).at(name) : "";
}

}  // namespace mdflux
