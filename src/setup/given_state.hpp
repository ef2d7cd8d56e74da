#pragma once

#include "formula/formula.hpp"
#include "grid/ghost_places.hpp"
#include "mdflux/models/model.hpp"

namespace mdflux {

/// What a `given` side prescribes.
struct GivenState {
  enum class Entry { open, primitive, conserved };

  std::vector<Entry> entries;  ///< For each variable: whether and in which form it is given.
  std::function<Point(const Place&, double time)> values;  ///< The given values, and the coefficients.
  std::optional<Formula> formula;                          ///< The formula behind `values`.
  int passengers = 0;                                      ///< How many of the entries, at their end.
  bool depends_on_time = false;
  std::string source;  ///< The options that gave it, for messages.

  /// If set, `values` depend on the solution too, and all ranks show it to this together before each step.
  using TakeMax = std::function<void(std::span<double>)>;
  std::function<void(const GhostPlaces&, const Block& solution, const TakeMax& over_ranks)> follow;

  [[nodiscard]] bool depends_on_place() const {
    return std::ranges::any_of(axis_names, [this](const char* name) { return formula->uses(name); });
  }
  /// Whether it gives all of the equation's own variables.
  [[nodiscard]] bool is_whole() const {
    return std::count(entries.begin(), entries.end() - passengers, Entry::open) == 0;
  }

  /// A state in which the passengers that are not given have their shares `inside`.
  [[nodiscard]] Point with_open_passengers(Point q, const Point& inside) const;

  /// Returns the conserved state that has the `given` values, and otherwise the primitive variables of `inside`, if
  /// there is one. The coefficients come from the same source as the first variable, which is relative to them.
  [[nodiscard]] std::optional<Point> state_with(const Model& model, const Point& given, const Point& inside) const;
};

}  // namespace mdflux
