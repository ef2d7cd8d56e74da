#pragma once

#include <optional>
#include <string>
#include <vector>

#include "options/option.hpp"

namespace mdflux {

/// The options that the components declare, gathered for -help and for the parsers.
class Catalogue {
 public:
  struct Section {
    std::string title;
    std::vector<Option> options;
    std::string footer{};  ///< Whole lines, which -help prints below the options.
  };

  /// `variables` are what VAR stands for in the name of a family.
  Catalogue(std::vector<Section> sections, const std::vector<std::string>& variables);

  /// As in PETSc, case does not matter, except in the part of a name that the user chooses. A family takes
  /// any VAR, since an option that is not yet read may add variables.
  [[nodiscard]] std::optional<Option> find(const std::string& name) const;

  /// The same, with only the variables of the equations.
  [[nodiscard]] std::optional<Option> find_listed(const std::string& name) const;

  /// The _VAR family with the longest prefix that fits, or null.
  [[nodiscard]] const Option* family_of(const std::string& name) const;

  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] std::string help() const;

 private:
  std::vector<Section> sections_;
  std::vector<Option> families_;
  std::vector<Option> options_;  // With each _VAR family replaced by its members.
};

/// The message for an unknown name, with the option that the user probably meant.
std::string unknown_option(const std::string& name, const std::vector<std::string>& known);

/// The options files that are built in: those of the folders runs and presets.
enum class Bundle { problems, presets };

std::vector<std::string> bundled_names(Bundle bundle = Bundle::problems);

/// The text of NAME.opts. Empty if there is none.
std::string bundled_text(const std::string& name, Bundle bundle = Bundle::problems);

}  // namespace mdflux
