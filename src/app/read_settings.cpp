#include <algorithm>

#include "app/settings.hpp"
#include "support/error.hpp"
#include "support/petsc.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

constexpr std::int64_t max_count = 1'000'000'000'000'000;
constexpr std::int64_t max_frames = 1'000'000;

std::vector<Index> read_meshes(Options& options, int rows) {
  // PETSc must be able to number every value of the solution.
  const std::int64_t most =
      std::min<std::int64_t>(std::numeric_limits<PetscInt>::max() / rows - world::ranks(), max_count);
  if (options.has("convergence")) {
    std::vector<Index> meshes;
    for (const double cells : options.numbers("convergence")) {
      if (cells != std::floor(cells) || cells < 1.0 || cells > static_cast<double>(most) ||
          (!meshes.empty() && cells <= static_cast<double>(meshes.back()))) {
        options.reject("convergence", concat("expected increasing whole numbers of cells, up to ", most));
      }
      meshes.push_back(static_cast<Index>(cells));
    }
    options.resolve("da_grid_x", std::to_string(meshes.back()));
    return meshes;
  }
  const bool weak = options.replaces("cells_per_rank", "da_grid_x");
  const std::string name = weak ? "cells_per_rank" : "da_grid_x";
  const int factor = weak ? world::ranks() : 1;
  if (options.number(name) * factor > static_cast<double>(most)) {
    options.reject(name, concat("too large: PETSc's ", 8 * sizeof(PetscInt), "-bit integers allow ", most,
                                " cells in all for this problem"));
  }
  const Index cells = factor * options.count(name, 1, most);
  options.forget("cells_per_rank");
  options.resolve("da_grid_x", std::to_string(cells));
  return {cells};
}

Stopping read_stopping(Options& options) {
  Stopping stopping;
  if (options.has("ts_max_time")) stopping.time = options.number("ts_max_time");
  if (stopping.time < 0.0) options.reject("ts_max_time", "it must not be negative");
  if (options.has("ts_max_steps")) stopping.steps = options.count("ts_max_steps", 0, max_count);
  if (options.has("wall_time")) stopping.wall_seconds = options.number_above("wall_time", 0.0);
  if (!options.has("ts_max_time") && !stopping.steps) {
    refuse("the run has no end: give -ts_max_time or -ts_max_steps");
  }
  return stopping;
}

Files read_files(Options& options) {
  Files files;
  files.output = options.text("output");
  files.summary = options.text("summary");
  files.checkpoint = options.text("checkpoint");
  files.restart = options.text("restart");
  if (!files.output.empty() || options.has("output_frames")) {
    files.frames = options.count("output_frames", 1, max_frames);
  }
  if (files.frames > 1 && !options.has("ts_max_time")) {
    options.reject("output_frames", "evenly spaced frames need -ts_max_time");
  }
  if (options.layer("output_frames") >= Layer::user && files.output.empty()) {
    world::warn("-output_frames writes nothing without -output");
  }
  if (options.has("checkpoint_steps")) {
    if (files.checkpoint.empty()) options.reject("checkpoint_steps", "it needs -checkpoint FILE");
    files.checkpoint_steps = options.count("checkpoint_steps", 1, max_count);
  }
  return files;
}

void check_convergence_study(const Options& options, const Settings& settings) {
  for (const char* other : {"restart", "checkpoint"}) {
    if (options.has(other)) refuse("-convergence makes several runs, so it cannot be combined with -", other);
  }
  if (!options.has("ts_max_time")) refuse("-convergence needs -ts_max_time");
  const auto& exact = settings.problem.exact;
  if (!exact) {
    refuse("-convergence needs an exact solution, and none is known for this problem; give -exact_",
           settings.problem.model->description().conserved_names[0]);
  }
  if (exact->valid_until < settings.stopping.time) {
    refuse("-convergence needs an exact solution, and this one holds only to t = ", exact->valid_until,
           "; lower -ts_max_time");
  }
}

/// A user's exact solution may be broken where its syntax is not.
void check_exact_formulas(const Problem& problem, double end_time) {
  if (!problem.exact || problem.exact->source.empty() || !std::isfinite(end_time)) return;
  constexpr Index places = 2000;
  for (Index i = 0; i < places; ++i) {
    const double x = problem.domain.place(static_cast<double>(i) + 0.5, places);
    const Point q = problem.exact->at(x, end_time);
    if (!std::all_of(q.begin(), q.end(), [](double value) { return std::isfinite(value); })) {
      refuse("the exact solution (", problem.exact->source, ") is not finite at x = ", x, ", t = ", end_time);
    }
  }
}

}  // namespace

Settings read_settings(Options& options, const Catalogue& catalogue, const Models& models) {
  Settings settings;
  settings.problem = read_problem(options, models);
  const Model& model = *settings.problem.model;
  settings.method = read_method(options, &model.description());
  settings.meshes = read_meshes(options, settings.method.scheme.layout(model.variables()).rows());
  settings.convergence = options.has("convergence");
  settings.stopping = read_stopping(options);
  settings.files = read_files(options);
  check_exact_formulas(settings.problem, settings.stopping.time);
  if (settings.convergence) check_convergence_study(options, settings);

  for (const auto& [name, value] : options.resolved()) {
    const Role role = catalogue.find(name)->role;
    if (role != Role::passing) settings.saved[name] = value;
    if (role == Role::defining) settings.defining[name] = value;
  }
  return settings;
}

}  // namespace mdflux
