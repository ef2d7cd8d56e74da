#pragma once

#include "formula/formula.hpp"
#include "grid/domain.hpp"
#include "mdflux/models/model.hpp"

namespace mdflux {

/// What a `given` side prescribes.
struct GivenState {
  enum class Entry { open, primitive, conserved };

  std::vector<Entry> entries;  ///< For each variable: whether and in which form it is given.
  std::function<Point(const Place&, double time)> values;  ///< Of those, and of the equation's coefficients.
  std::optional<Formula> formula;                          ///< That gives them.
  bool depends_on_time = false;
  std::string source;  ///< The options that gave it, for messages.

  [[nodiscard]] bool depends_on_place() const {
    return std::ranges::any_of(axis_names, [this](const char* name) { return formula->uses(name); });
  }
  [[nodiscard]] bool is_whole() const { return std::ranges::count(entries, Entry::open) == 0; }

  /// The conserved state that has these values, and else the primitive variables of `inside`. Coefficients go with
  /// the first variable, so that a depth is never taken from one bed to another. Empty if no state has them.
  [[nodiscard]] std::optional<Point> state_with(const Model& model, const Point& given, const Point& inside) const;
};

}  // namespace mdflux
