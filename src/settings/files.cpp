#include "settings/files.hpp"

#include <cmath>

#include "settings/formulas.hpp"
#include "support/world.hpp"
#include "table/raster/geotiff_writer.hpp"

namespace mdflux {
namespace {

const Option frames{"output_frames", "K", "1", "at K evenly spaced times after the start"};
const Option listed_times{"output_times", "LIST", "", "or at these times, besides the start and the end"};
const Option chosen_variables{"output_variables", "LIST", "", "write only these variables and lets"};
const Option means{"output_means", "LIST", "", "add the averages over time of these variables and lets"};
const Option checkpoint{"checkpoint", "FILE", "", "save the run here when it stops, for whatever reason"};
const Option checkpoint_steps{"checkpoint_steps", "N", "", "also save it every N steps"};

constexpr std::int64_t max_frames = 1'000'000;

void read_frame_times(Options& options, const Stopping& stopping, Files& files) {
  std::vector<double> listed = options.numbers(listed_times);
  if (listed.front() < 0.0) options.reject(listed_times, "a time must not be negative");
  if (std::ranges::adjacent_find(listed, std::greater_equal()) != listed.end())
    options.reject(listed_times, "each time must be later than the one before; write decimals with a point");
  // A later layer may cut the run short, and a restart may then go on to the times that are left.
  if (listed.back() > stopping.time * (1.0 + 1e-15) &&
      options.layer(listed_times) >= options.layer(end_time_option) &&
      options.layer(listed_times) != Layer::checkpoint) {
    options.reject(listed_times, concat(listed.back(), " lies after -ts_max_time ", stopping.time));
  }
  std::erase_if(listed, [&](double time) { return time == 0.0 || time >= stopping.time; });
  files.frames = std::ssize(listed) + 1;
  files.frame_times = listed;
}

void read_output(Options& options, const Problem& problem, const Stopping& stopping, Files& files) {
  files.output = options.text(output_option);
  const bool by_times = options.replaces(listed_times, frames);
  if (by_times) {
    read_frame_times(options, stopping, files);
  } else if (!files.output.empty() || options.has(frames)) {
    files.frames = options.count(frames, 1, max_frames);
    if (files.frames > 1 && std::isinf(stopping.time))
      options.reject(frames, "evenly spaced frames need -ts_max_time");
  }
  if (const Option& schedule = by_times ? listed_times : frames;
      options.layer(schedule) >= Layer::user && files.output.empty()) {
    world::warn("-" + schedule.name + " writes nothing without -output");
  }
  if (files.output.empty() || !options.has(chosen_variables)) return;
  files.output_variables = read_measures(options, chosen_variables, problem);
  if (files.output_variables.empty()) options.reject(chosen_variables, "the output needs at least one variable");
  files.output_premises = options_behind(files.output_variables, problem);
  files.output_premises.push_back(chosen_variables.name);
}

void read_means(Options& options, const Problem& problem, const Stopping& stopping, Files& files) {
  MeanSettings& settings = files.means;
  settings.measures = read_measures(options, means, problem);
  settings.premises = options_behind(settings.measures, problem);
  settings.premises.insert(settings.premises.end(), {means.name, means_start_option.name});
  if (!settings.measures.empty() && options.has(means_start_option)) {
    settings.start = options.number(means_start_option);
    if (*settings.start < 0.0) options.reject(means_start_option, "a time must not be negative");
    if (*settings.start >= stopping.time) {
      world::warn(concat("-output_means_start ", *settings.start, " is not before -ts_max_time ", stopping.time,
                         ", so the means hold only each frame's own values"));
    }
  }
  if (!files.output.empty()) {
    std::ranges::copy(settings.premises, std::back_inserter(files.output_premises));
  } else if (!settings.measures.empty()) {
    world::warn("-output_means writes nothing without -output");
  }
}

void read_maps(Options& options, const Models& models, const Problem& problem, Files& files) {
  files.maps = physics_of(*problem.model)->read_maps(options, problem.model->description());
  if (!files.maps) {
    for (const auto& model : models) {
      const std::vector<Option> its = physics_of(*model)->map_options();
      if (its.empty() || !(options.has(its[1]) || (options.has(its[0]) && options.flag(its[0])))) continue;
      const std::string& name = model->description().name;
      options.reject(its[options.has(its[1]) ? 1 : 0], name == problem.model->description().name
                                                           ? concat("it needs -", its[0].name)
                                                           : "it needs -equation " + name);
    }
    return;
  }
  const Option raster = physics_of(*problem.model)->map_options()[1];
  files.raster = options.text(raster);
  if (!files.raster.empty()) check_geotiff_is_built(options.label(raster));
  if (!files.raster.empty() && problem.domain.dimensions != 2)
    options.reject(raster, "a raster needs two dimensions");
  if (files.output.empty() && files.raster.empty()) world::warn("-output_maps writes nothing without -output");
  for (const Measure& measure : files.output_variables) {
    if (std::ranges::count(files.maps->names, measure.name) > 0)
      options.reject(chosen_variables, measure.name + " is the name of a map; rename the let");
  }
}

}  // namespace

std::vector<Measure> Files::measures() const {
  std::vector<Measure> all = history.columns.measures();
  for (const auto* more : {&output_variables, &means.measures}) all.insert(all.end(), more->begin(), more->end());
  return all;
}

std::vector<Option> file_options(const Models& models) {
  std::vector<Option> all{output_option, frames, listed_times, chosen_variables, means, means_start_option};
  for (const auto& model : models) {
    for (const Option& option : physics_of(*model)->map_options()) {
      if (std::ranges::count(all, option.name, &Option::name) == 0) all.push_back(option);
    }
  }
  std::ranges::copy(history_options(), std::back_inserter(all));
  all.insert(all.end(), {summary_option, checkpoint, checkpoint_steps, restart_option});
  return all;
}

Files read_files(Options& options, const Models& models, const Problem& problem, const Stopping& stopping) {
  Files files;
  read_output(options, problem, stopping, files);
  read_means(options, problem, stopping, files);
  read_maps(options, models, problem, files);
  files.history = read_history(options, problem);
  files.summary = options.text(summary_option);
  files.checkpoint = options.text(checkpoint);
  files.restart = options.text(restart_option);
  if (options.has(checkpoint_steps)) {
    if (files.checkpoint.empty()) options.reject(checkpoint_steps, "it needs -checkpoint FILE");
    files.checkpoint_steps = options.count(checkpoint_steps, 1, max_steps);
  }
  return files;
}

}  // namespace mdflux
