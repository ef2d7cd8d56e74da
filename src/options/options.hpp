#pragma once

#include <cstdint>
#include <map>

#include "options/numbers.hpp"
#include "options/syntax.hpp"

namespace mdflux {

/// Where an option came from. A later layer overrides an earlier one. Each of the user's sources is a layer
/// of its own, from `user` up.
enum class Layer { none, problem, checkpoint, preset, environment, user };

inline const Option let_option{"let_NAME", "FORMULA", "", "a name that other formulas may use, in any order"};

/// Options by name, with the values that a run really uses.
using Resolved = std::map<std::string, std::string>;

/// The options of a run. Reading one checks its value, and records that it had an effect.
class Options {
 public:
  void add(const std::vector<Entry>& entries, Layer layer);
  void drop(const std::vector<Option>& options, Layer layer);

  [[nodiscard]] Layer layer(const Option& option) const;
  [[nodiscard]] Layer top_layer(const std::vector<Option>& options) const;
  [[nodiscard]] bool has(const Option& option) const { return layer(option) != Layer::none; }

  /// For alternatives, such as -cfl and -ts_dt: whether `option` is given in a later layer than `other`. Refuses
  /// the two in one layer.
  [[nodiscard]] bool replaces(const Option& option, const Option& other) const;

  /// The NAME of each member of a _NAME family that is given.
  [[nodiscard]] std::vector<std::string> names_in(const Option& family) const;

  /// Returns an option's text, without recording that it was read.
  [[nodiscard]] std::string peek(const Option& option) const;

  /// These fall back on the option's default.
  std::string text(const Option& option);
  std::string choice(const Option& option);
  bool flag(const Option& option);
  double number(const Option& option);
  double number_above(const Option& option, double bound);
  std::int64_t count(const Option& option, std::int64_t least, std::int64_t most);
  std::vector<double> numbers(const Option& option);

  /// The enumerators must be in the order of the option's choices.
  template <class Enum>
  Enum choice_as(const Option& option) {
    return static_cast<Enum>(choice_index(option));
  }

  /// "-cfl", preceded by the file and line that gave it.
  [[nodiscard]] std::string label(const Option& option) const;

  /// Refuses an option's value.
  [[noreturn]] void reject(const Option& option, const std::string& why) const;

  /// Records a value that was worked out and not given. An option that is read in several roles keeps the
  /// strictest.
  void resolve(const Option& option, const std::string& value);
  void forget(const Option& option) { used_.erase(option.name); }

  /// The values in use, of the options whose role is `loosest` or stricter.
  [[nodiscard]] Resolved resolved(Role loosest = Role::passing) const;

  /// Keeps an option out of `unread`, unless it was typed on the command line.
  void excuse_unless_typed(const Option& option);

  /// Refuses a member of a _VAR family that the catalogue does not list, unless it is for one of these variables.
  void refuse_unknown_variables(const std::vector<std::string>& variables);

  /// What the user gave and nothing read.
  [[nodiscard]] std::vector<Entry> unread() const;

  /// The lets from which a defining or driving option has taken a number. It is resolved to that number alone.
  [[nodiscard]] const std::set<std::string>& behind_numbers() const { return behind_numbers_; }

 private:
  struct Given {
    Entry entry;
    Layer layer;
    bool read = false;
  };
  struct Used {
    std::string value;
    Role role;
  };

  int choice_index(const Option& option);
  [[nodiscard]] Constants constants() const;
  void mark_as_read(const Constants& constants, const Option& user);

  std::map<std::string, Given> given_;
  std::map<std::string, Used> used_;
  std::set<std::string> behind_numbers_;
};

}  // namespace mdflux
