#pragma once

#include <cstdint>
#include <map>

#include "options/syntax.hpp"

namespace mdflux {

/// Where an option came from. A later layer overrides an earlier one. Each of the user's sources is a layer
/// of its own, from `user` up.
enum class Layer { none, problem, checkpoint, environment, user };

/// Options by name, with the values that a run really uses.
using Resolved = std::map<std::string, std::string>;

/// The options of a run. Reading one checks its value, and records that it had an effect.
class Options {
 public:
  explicit Options(const Catalogue& catalogue) : catalogue_(&catalogue) {}

  void add(const std::vector<Entry>& entries, Layer layer);
  void drop(const std::vector<std::string>& names, Layer layer);

  [[nodiscard]] Layer layer(const std::string& name) const;
  [[nodiscard]] bool has(const std::string& name) const { return layer(name) != Layer::none; }

  /// For alternatives, such as -cfl and -ts_dt: whether `name` is given in a later layer than `other`. Refuses
  /// the two in one layer.
  [[nodiscard]] bool replaces(const std::string& name, const std::string& other) const;

  /// These fall back on the catalogue's default.
  std::string text(const std::string& name);
  std::string choice(const std::string& name);
  bool flag(const std::string& name);
  double number(const std::string& name);
  double number_above(const std::string& name, double bound);
  std::int64_t count(const std::string& name, std::int64_t least, std::int64_t most);
  std::vector<double> numbers(const std::string& name);

  /// The enumerators must be in the order of the catalogue's choices.
  template <class Enum>
  Enum choice_as(const std::string& name) {
    return static_cast<Enum>(choice_index(name));
  }

  /// "-cfl", preceded by the file and line that gave it.
  [[nodiscard]] std::string label(const std::string& name) const;

  /// Refuses an option's value.
  [[noreturn]] void reject(const std::string& name, const std::string& why) const;

  /// Records a value that was worked out and not given.
  void resolve(const std::string& name, const std::string& value) { resolved_[name] = value; }
  void forget(const std::string& name) { resolved_.erase(name); }
  [[nodiscard]] const Resolved& resolved() const { return resolved_; }

  /// What the user gave and nothing read.
  [[nodiscard]] std::vector<std::string> unread() const;

 private:
  struct Given {
    Entry entry;
    Layer layer;
    bool read = false;
  };

  [[nodiscard]] std::string value(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> choices(const std::string& name) const;
  int choice_index(const std::string& name);

  const Catalogue* catalogue_;
  std::map<std::string, Given> given_;
  Resolved resolved_;
};

}  // namespace mdflux
