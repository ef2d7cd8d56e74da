// Options, checked and turned into what a run needs.
#pragma once

#include "io/figures.hpp"
#include "options/options.hpp"
#include "problem/problem.hpp"
#include "solver/scheme.hpp"
#include "solver/step_rule.hpp"

namespace mdflux {

struct Method {
  Scheme scheme;
  StepRule rule;
  MethodFigures figures;
};

struct Stopping {
  double time = std::numeric_limits<double>::infinity();
  std::optional<std::int64_t> steps;
  std::optional<double> wall_seconds;
};

/// A name is empty if that file is not wanted.
struct Files {
  std::string output;
  std::int64_t frames = 1;
  std::string summary;
  std::string checkpoint;
  std::int64_t checkpoint_steps = 0;
  std::string restart;
  std::string earlier_output;  ///< Of the run that is being restarted.
};

struct Settings {
  Problem problem;
  Method method;
  std::vector<Index> meshes;  ///< Numbers of cells. There is one, except in a convergence study.
  bool convergence = false;
  Stopping stopping;
  Files files;
  Resolved saved;     ///< The options that a checkpoint stores.
  Resolved defining;  ///< Those of them that a restart may not change.
};

/// Puts the options of -problem, if it is given, under the others.
void add_bundled_problem(Options& options, const Catalogue& catalogue);

Problem read_problem(Options& options, const Models& models);

/// `equation` is null when only the method is asked about.
Method read_method(Options& options, const Description* equation);

/// Warns of a CFL number at which the method is unstable, or weakly so.
void warn_if_unstable(const Method& method, double cfl);

Settings read_settings(Options& options, const Catalogue& catalogue, const Models& models);

}  // namespace mdflux
