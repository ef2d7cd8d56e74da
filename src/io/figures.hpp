// What a run reports, in the summary and on the screen. docs/files.md explains each figure.
#pragma once

#include <cstdint>

#include "problem/norms.hpp"

namespace mdflux {

struct MethodFigures {
  std::string name;
  std::string space;
  int order = 0;
  int stages = 0;
  int derivatives = 0;
  int arrays = 0;
  Index halo_width = 0;
  int exchanges_per_step = 0;
  std::vector<double> stability_polynomial;
  double cfl_limit = 0.0;
  double cfl = 0.0;  ///< Zero with a fixed step.
  double cfl_max = 0.0;
};

struct RunFigures {
  std::string status;
  std::string reason;  ///< Why it did not finish.
  double time = 0.0;
  std::int64_t steps = 0;
  std::int64_t rejected_steps = 0;
  int ranks = 0;
  Index cells = 0;
  double halo_exchanges_per_step = 0.0;
  double reductions_per_step = 0.0;
  double halo_bytes_per_step = 0.0;
  double solve_seconds = 0.0;
  double communication_seconds = 0.0;
  double ns_per_cell_step = 0.0;
  double peak_memory_bytes = 0.0;
  std::int64_t limited_faces = 0;
  std::map<std::string, double> conservation_drift;
  Errors errors;
};

/// The rate at which each error falls from one run to the next.
inline Errors observed_orders(const RunFigures& coarse, const RunFigures& fine) {
  Errors orders;
  for (const auto& [variable, norms] : fine.errors) {
    for (const auto& [norm, error] : norms) {
      if (!coarse.errors.contains(variable) || !coarse.errors.at(variable).contains(norm)) continue;
      const double refinement = static_cast<double>(fine.cells) / static_cast<double>(coarse.cells);
      const double order = std::log(coarse.errors.at(variable).at(norm) / error) / std::log(refinement);
      if (std::isfinite(order)) orders[variable][norm] = order;
    }
  }
  return orders;
}

}  // namespace mdflux
