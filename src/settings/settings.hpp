// Options, checked and turned into what a run needs.
#pragma once

#include "io/change.hpp"
#include "settings/files.hpp"
#include "settings/method.hpp"
#include "settings/problem.hpp"
#include "settings/stopping.hpp"
#include "setup/regrid.hpp"

namespace mdflux {

/// One run. Its problem is its own, since formulas may use the size of the cells.
struct Case {
  Problem problem;
  Mesh mesh;
  std::optional<double> dt{};  ///< In a study of steps, it replaces the method's.
};

/// What restarts have changed.
struct Changes {
  std::vector<Change> all;          ///< Since the start of the run.
  std::size_t earlier = 0;          ///< How many of those came before this restart.
  std::optional<OldGrid> old_grid;  ///< The checkpoint's, if it is not this run's.

  [[nodiscard]] std::span<const Change> now() const { return std::span(all).subspan(earlier); }
};

/// A checkpoint lists `Settings::fixed_lets` among its options, under this name.
inline constexpr auto fixed_lets_name = "fixed_lets";

struct Settings {
  std::vector<Case> cases;  ///< There is one, except in a convergence study.
  Method method;
  Study study = Study::none;
  Stopping stopping;
  Files files;
  Changes changes;
  Resolved saved;                    ///< The options that a checkpoint stores.
  std::set<std::string> fixed_lets;  ///< Those of them that have given another option its number.

  /// The problem of the last run, which is the one that is written to files.
  [[nodiscard]] const Problem& problem() const { return cases.back().problem; }
};

/// The options that `read_settings` reads, followed by those of the `program` itself.
Catalogue make_catalogue(const Models& models, const std::vector<Option>& program = {});

/// Puts the options of -problem, if it is given, under the others.
void add_bundled_problem(Options& options, const Catalogue& catalogue);

/// Puts those of -preset under the user's, and over a problem's or a checkpoint's.
void add_preset(Options& options, const Catalogue& catalogue);

Settings read_settings(Options& options, const Models& models);

/// The settings of the checkpoint that -restart names, under the user's. Refuses a change to the problem, but for
/// its sources and diffusivities.
Settings read_restart_settings(Options& options, const Catalogue& catalogue, const Models& models);

/// Sets the kind of study, if the options ask for one, and gives a study of steps a case for each. Refuses a study
/// that could show no order.
void add_study(Options& options, Settings& settings);

}  // namespace mdflux
