#include "options/catalogue.hpp"

#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {

Catalogue::Catalogue(std::vector<Section> sections, const std::vector<std::string>& variables)
    : sections_(std::move(sections)) {
  for (const Section& section : sections_) {
    for (const Option& option : section.options) {
      if (option.name.ends_with("_VAR")) {
        families_.push_back(option);
        for (const std::string& variable : variables) options_.push_back(option.member(variable));
      } else {
        options_.push_back(option);
      }
    }
  }
}

std::optional<Option> Catalogue::find(const std::string& name) const {
  if (std::optional<Option> listed = find_listed(name)) return listed;
  const Option* family = family_of(name);
  return family != nullptr ? std::optional(family->member(name.substr(family->prefix().size()))) : std::nullopt;
}

const Option* Catalogue::family_of(const std::string& name) const {
  const Option* found = nullptr;
  for (const Option& family : families_) {
    const std::string prefix = family.prefix();
    if (!lower_case(name).starts_with(prefix) || !is_identifier(name.substr(prefix.size()))) continue;
    if (found == nullptr || prefix.size() > found->prefix().size()) found = &family;
  }
  return found;
}

std::optional<Option> Catalogue::find_listed(const std::string& name) const {
  // An exact match comes first, for an equation that has both e and E.
  for (const Option& option : options_) {
    if (option.name == name || (option.alias == name && !name.empty())) return option;
  }
  const std::string lower = lower_case(name);
  for (const Option& option : options_) {
    if (option.name.ends_with("_NAME") && lower.starts_with(option.prefix())) {
      return option.member(name.substr(option.prefix().size()));
    }
    if (lower_case(option.name) == lower) return option;
  }
  return std::nullopt;
}

std::vector<std::string> Catalogue::names() const {
  std::vector<std::string> all;
  all.reserve(options_.size());
  for (const Option& option : options_) all.push_back(option.name);
  return all;
}

std::string Catalogue::help() const {
  constexpr std::size_t column = 32;
  std::string text =
      "mdflux solves hyperbolic conservation laws with multiderivative Runge-Kutta methods.\n\n"
      "  mpirun -n 2 mdflux -problem shu_osher -da_grid_x 6000 -output shu.h5 -summary shu.json\n";
  for (const Section& section : sections_) {
    text += concat("\n", section.title, "\n");
    for (const Option& option : section.options) {
      std::string usage = concat("  -", option.name, option.form.empty() ? "" : " ", option.form);
      usage += usage.size() < column ? std::string(column - usage.size(), ' ') : "\n" + std::string(column, ' ');
      text += concat(usage, option.help, option.fallback.empty() ? "" : " [" + option.fallback + "]", "\n");
    }
    text += section.footer;
  }
  return text + "\nPETSc's own options work too, such as -log_view, -ts_view and -ts_monitor.\n";
}

}  // namespace mdflux
