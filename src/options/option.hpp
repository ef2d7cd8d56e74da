#pragma once

#include <string>

namespace mdflux {

/// What a checkpoint does with an option.
enum class Role {
  defining,    ///< Stored, and a restart may not change it.
  driving,     ///< Stored. A restart may change it, and the run's files then say so.
  adjustable,  ///< Stored, and a restart may override it.
  passing      ///< Not stored.
};

/// The declaration of an option. It stands beside the code that reads it.
///
/// A name that ends in _VAR declares a family, with one member for each variable of any equation. One that ends in
/// _NAME declares a family whose members the user names.
struct Option {
  std::string name;      ///< Without its dash.
  std::string form;      ///< Of the value: a word such as FILE, or choices such as z|js. Empty for a switch.
  std::string fallback;  ///< The default, if it is a constant.
  std::string help;
  Role role = Role::adjustable;
  std::string alias{};  ///< Another spelling of the name.

  [[nodiscard]] bool is_switch() const { return form.empty() || form == "true|false"; }

  /// What the members of a family start with, such as "initial_".
  [[nodiscard]] std::string prefix() const { return name.substr(0, name.rfind('_') + 1); }
  [[nodiscard]] Option member(const std::string& word) const {
    return {prefix() + word, form, fallback, help, role};
  }
};

}  // namespace mdflux
