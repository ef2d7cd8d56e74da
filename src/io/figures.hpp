// What a run reports, in the summary and on the screen. docs/files.md explains each figure.
#pragma once

#include <cstdint>

#include "diagnostics/norms.hpp"
#include "io/change.hpp"

namespace mdflux {

struct MethodFigures {
  std::string name;
  std::string space;
  int order = 0;
  int stages = 0;
  int derivatives = 0;
  int arrays = 0;
  Index halo_width = 0;
  int halo_axes = 0;
  std::vector<Index> stage_reaches;
  int exchanges_per_step = 0;
  std::vector<double> stability_polynomial;
  double cfl_limit = 0.0;
  double cfl = 0.0;  ///< Zero with a fixed step.
  double cfl_max = 0.0;
  double cfl_limit_at_shocks = 0.0;  ///< These two are zero but with the central flux.
  double cfl_at_shocks = 0.0;
};

/// For one conserved variable: its initial and final totals, and then what entered by each route.
struct BudgetFigures {
  std::string variable;
  std::vector<std::pair<std::string, double>> amounts;
};

struct RunFigures {
  std::string status;
  std::string reason;  ///< Why it did not finish.
  double time = 0.0;
  std::int64_t steps = 0;
  std::int64_t rejected_steps = 0;
  int ranks = 0;
  Index cells = 0;
  std::vector<Index> grid;          ///< The cells along each axis.
  std::vector<Index> largest_tile;  ///< The same, along x and in 3D along y.
  double halo_exchanges_per_step = 0.0;
  double halo_messages_per_step = 0.0;
  double reductions_per_step = 0.0;
  double halo_bytes_per_step = 0.0;
  double solve_seconds = 0.0;
  double communication_seconds = 0.0;
  double ns_per_cell_step = 0.0;
  double peak_memory_bytes = 0.0;
  std::int64_t limited_faces = 0;
  std::optional<std::int64_t> steps_with_shocks;  ///< With the central flux.
  std::optional<std::int64_t> steps_limited_by_diffusion;
  std::map<std::string, double> conservation_drift;
  std::vector<BudgetFigures> budget;
  double budget_start = 0.0;
  std::vector<Change> changes;
  std::map<std::string, double> regridded;  ///< The part of each variable's source that other grids have added.
  Errors errors;
  std::optional<double> dt;  ///< The fixed step, in a study of steps.
  Errors differences;        ///< From the previous run's solution, in a study of self-convergence.
  Errors orders;             ///< The observed orders of accuracy, in any study.
};

/// What a convergence study refines, and what it compares each run with.
enum class Study {
  none,
  against_exact,   ///< Finer meshes, each compared with the exact solution.
  between_meshes,  ///< Finer meshes, each compared with the one before.
  between_steps,   ///< Shorter steps on one mesh, each run compared with the one before.
};

inline bool is_self_convergence(Study study) {
  return study == Study::between_meshes || study == Study::between_steps;
}

/// Sets the orders of each run, from its errors or differences and those of the run before it. `modal` is for DG.
void add_orders(std::vector<RunFigures>& runs, Study study, bool modal);

}  // namespace mdflux
