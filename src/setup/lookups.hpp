// The places at which formulas call tables.
#pragma once

#include "formula/formula.hpp"
#include "grid/domain.hpp"

namespace mdflux {

/// One argument of one call of a table.
struct Lookup {
  const Table* table;
  int argument;
  Formula value;
  bool has_time;
  unsigned varies_with;  ///< As in `formula::Node`.

  /// Evaluates the argument at t = 0. Returns NaN if it depends on the variables, or if a table has no value.
  [[nodiscard]] double at(const Place& place, const PerAxis& cell_size) const;
};

std::vector<Lookup> lookups_in(const std::vector<Formula>& formulas);

}  // namespace mdflux
