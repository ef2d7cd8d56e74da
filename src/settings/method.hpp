// The spatial scheme, the time method, and the rule for the step.
#pragma once

#include "io/figures.hpp"
#include "options/options.hpp"
#include "setup/problem.hpp"
#include "solver/scheme.hpp"

namespace mdflux {

inline const Option convergence_dt_option{
    "convergence_dt", "LIST", "", "run with each of these fixed steps, and print the order in time", Role::passing};

struct Method {
  Scheme scheme;
  StepRule rule;
  MethodFigures figures;
  std::vector<double> steps_of_study;  ///< Those of -convergence_dt. The rule has the last.
  std::string preset;                  ///< If one is given, a line that says what has come of it.
};

Option preset_option();
Option space_option();
std::vector<Option> space_options();
std::vector<Option> time_options();
std::vector<Option> halo_options();

/// `problem` is null when only the method is asked about.
Method read_method(Options& options, const Problem* problem, int dimensions);

/// Drops a bundled problem's CFL numbers if -space differs from the one that `problem` alone gives.
void drop_cfl_of_other_scheme(Options& options, const Options& problem);

/// Drops those of a checkpoint's options, `saved`, that belong to a time method which the user has replaced.
void drop_replaced_method(Options& options, const Resolved& saved);

/// Warns of a CFL number, summed over the axes, at which the method is unstable, or weakly so.
void warn_if_unstable(const Method& method, double cfl, double limit);

}  // namespace mdflux
