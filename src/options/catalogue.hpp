#pragma once

#include <memory>
#include <string>
#include <vector>

#include "models/builtin.hpp"

namespace mdflux {

/// What a checkpoint does with an option.
enum class Role {
  defining,    ///< Stored, and a restart may not change it.
  adjustable,  ///< Stored, and a restart may override it.
  passing      ///< Not stored.
};

struct Option {
  std::string name;      ///< Without its dash.
  std::string form;      ///< Of the value: a word such as FILE, or choices such as z|js. Empty for a switch.
  std::string fallback;  ///< The default, if it is a constant.
  std::string help;
  Role role = Role::adjustable;
  std::string section{};

  [[nodiscard]] bool is_switch() const { return form.empty() || form == "true|false"; }
};

/// Every option of the program: -help, the parser and the defaults all read this one list.
class Catalogue {
 public:
  explicit Catalogue(const Models& models);

  [[nodiscard]] const std::vector<Option>& options() const { return options_; }

  /// Names are not case-sensitive, as in PETSc.
  [[nodiscard]] const Option* find(const std::string& name) const;

  [[nodiscard]] std::string help() const;

 private:
  void add(const std::string& section, Role role, std::vector<Option> options);

  std::vector<Option> options_;
};

}  // namespace mdflux
