#include "settings/mesh.hpp"
#include "settings/settings.hpp"
#include "support/error.hpp"

namespace mdflux {
namespace {

constexpr auto why_three = "three runs give two differences, and those give one order";

void check_runs_are_comparable(const Option& study, const Settings& settings) {
  const Files& files = settings.files;
  if (!files.restart.empty() || !files.checkpoint.empty()) {
    refuse("-", study.name, " makes several runs, so it cannot be combined with ",
           files.restart.empty() ? "-checkpoint" : "-restart");
  }
  if (std::isinf(settings.stopping.time)) refuse("-", study.name, " needs -ts_max_time");
}

void add_study_of_meshes(Options& options, Settings& settings) {
  check_runs_are_comparable(convergence_option, settings);
  const Problem& problem = settings.problem();
  if (problem.initial_formula && problem.initial_formula->uses(random_call))
    options.reject(convergence_option, "random(k) gives each mesh other initial data, so they cannot converge");
  settings.study = problem.exact_until(settings.stopping.time) ? Study::against_exact : Study::between_meshes;
  if (settings.study == Study::between_meshes && problem.solid) {
    options.reject(
        convergence_option,
        "each mesh has other solid cells, so the meshes cannot be compared with each other; give an exact "
        "solution, or compare the runs' budgets");
  }
  if (settings.study == Study::against_exact || settings.cases.size() >= 3) return;
  options.reject(convergence_option,
                 concat(problem.exact ? concat("the exact solution holds only to t = ", problem.exact->valid_until)
                                      : "no exact solution is known",
                        ", so the meshes are compared with each other. List at least three: ", why_three));
}

void add_study_of_steps(Options& options, Settings& settings) {
  if (options.has(convergence_option)) {
    refuse(options.label(convergence_dt_option), " keeps the mesh and -convergence refines it; give one of them");
  }
  check_runs_are_comparable(convergence_dt_option, settings);
  const std::vector<double>& steps = settings.method.steps_of_study;
  const double end = settings.stopping.time;
  if (steps.size() < 3) options.reject(convergence_dt_option, concat("list at least three steps: ", why_three));
  if (steps.front() > end) {
    options.reject(convergence_dt_option, concat("its first step is longer than the -ts_max_time of ", end));
  }
  if (end / steps.back() > 1e12) options.reject(convergence_dt_option, "its last run would take over 1e12 steps");

  settings.study = Study::between_steps;
  const Case one = settings.cases.front();
  settings.cases.clear();
  for (const double dt : steps) settings.cases.push_back({one.problem, one.mesh, dt});
}

}  // namespace

void add_study(Options& options, Settings& settings) {
  if (!settings.method.steps_of_study.empty()) return add_study_of_steps(options, settings);
  if (options.has(convergence_option)) add_study_of_meshes(options, settings);
}

}  // namespace mdflux
