#include "app/recorder.hpp"

#include <filesystem>

#include "app/map_raster.hpp"
#include "app/resume.hpp"
#include "support/error.hpp"
#include "support/text.hpp"
#include "support/version.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

std::string as_options_file(const Resolved& options) {
  std::string text;
  for (const auto& [name, value] : options) {
    const char* quote = value.find_first_of(" #") != std::string::npos || value.starts_with('-') ? "\"" : "";
    text += concat("-", name, " ", quote, value, quote, "\n");
  }
  return text;
}

Output::Attributes attributes_of(const Settings& settings, const Maps* maps,
                                 const std::optional<TimeMeans>& means) {
  const Description& equation = settings.problem().model->description();
  Output::Attributes attributes{{"version", version},
                                {"options", as_options_file(settings.saved)},
                                {"problem", settings.problem().name},
                                {"method", settings.method.figures.name},
                                {"space", settings.method.figures.space},
                                {"conserved", joined(equation.conserved_names, ",")},
                                {"primitive", joined(equation.primitive_names, ",")}};
  std::vector<std::string> coefficients;
  for (const Coefficient& coefficient : equation.coefficients) coefficients.emplace_back(coefficient.name);
  if (!coefficients.empty()) attributes["coefficient_names"] = joined(coefficients, ",");
  if (maps != nullptr) attributes.merge(maps->attributes());
  if (means) attributes["means_start"] = exact_text(means->start());
  for (const Change& change : settings.changes.all) attributes["changes"] += change.text() + "\n";
  return attributes;
}

SolutionView view_of(Discretization& system) {
  const Grid& grid = system.grid();
  Subarray box{grid.dimensions};
  for (int a = 0; a < grid.dimensions; ++a)
    box.along[a] = {grid.axes[a].cells, grid.axes[a].first, grid.axes[a].owned};
  return {box, system.layout(), [&system] { return system.solution(); }};
}

/// Fails if a restart cannot continue a file and would replace whatever now has that file's name.
void protect_unknown_file(const Option& option, const std::string& path, const std::string& earlier,
                          const std::string& contents) {
  world::on_root([&] {
    if (std::error_code error; same_file(path, earlier) && std::filesystem::exists(path, error)) {
      fail_on_file("the ", option.name, " ", in_quotes(path), " does not hold this run's ", contents,
                   " so far; move it, or give another -", option.name);
    }
  });
}

/// The checkpoint knows only its last history, and an earlier leg of the run may have written another.
void protect_first_rows(const History& history, const std::string& path, std::int64_t step) {
  world::on_root([&] {
    if (!history.file().would_lose_first_rows(step)) return;
    fail_on_file("the history ", in_quotes(path),
                 " has earlier rows, which this restart cannot go on from; move it, or give another -history");
  });
}

/// Warns that the restart drops `count` frames or rows, which were written after the checkpoint.
void warn_of_dropping(std::int64_t count, const std::string& thing, const Option& option, const std::string& path,
                      const std::string& checkpoint, double time) {
  if (count == 0) return;
  world::warn(concat("the ", option.name, " ", in_quotes(path), " has ", count, " later ", thing,
                     count > 1 ? "s" : "", " than the checkpoint ", in_quotes(checkpoint), " at t = ", time,
                     ", which the restart drops; a new -", option.name, " leaves such a file alone"));
}

void warn_of_missing_frames(const EarlierOutput& earlier, std::int64_t frames) {
  std::vector<std::int64_t> missing;
  for (std::int64_t k = 0; earlier.folder && k < frames; ++k) {
    if (std::error_code error; !std::filesystem::exists(earlier.file_of(k), error)) missing.push_back(k);
  }
  if (missing.empty()) return;
  world::warn(concat(output_label(earlier.path), " lacks ", missing.size(), " of its ", frames,
                     " frames so far, first that of t = ", earlier.times[missing[0]], ", whose file ",
                     in_quotes(earlier.file_of(missing[0])), " has gone"));
}

void warn_of_resuming(const EarlierOutput& earlier, const Files& files, std::int64_t frames, double time) {
  if (earlier.has_lost_index)
    world::warn(concat(output_label(earlier.path), " has gone, so its earlier frames are taken from their folder"));
  if (world::rank() != 0 || !same_file(earlier.path, files.output)) return;
  warn_of_missing_frames(earlier, frames);
  const auto later = std::ranges::count_if(earlier.times, [&](double frame) { return frame > time; });
  warn_of_dropping(later, "frame", output_option, files.output, files.restart, time);
}

}  // namespace

Recorder::Recorder(const Settings& settings, Solver& solver, const ExactSolution* exact, bool with_files)
    : settings_(settings),
      system_(solver.system()),
      solution_(view_of(system_)),
      progress_(solver.progress()),
      sampler_(with_files ? settings.files.measures() : std::vector<Measure>{}, Quantities(settings.problem()),
               system_.grid(), system_.layout(), [&solver](double time, const Block& sensed) {
                 solver.runner().sense(solver.progress().speed, time, sensed);
               }) {
  const Files& files = settings.files;
  if (with_files && files.maps) maps_ = files.maps->start(system_.grid(), system_.solution());
  if (!files.restart.empty()) {
    resume(settings, solver, solution_);
    if (maps_ && settings.changes.old_grid) maps_->update(system_.solution(), progress_.time);
    if (maps_ && !settings.changes.old_grid) read_checkpoint_sums(files.restart, "maps", *saved_sums().maps);
  }
  if (with_files && !files.means.measures.empty()) start_means();
  if (with_files && !files.output.empty()) {
    FrameContents contents = frame_contents(Quantities(settings.problem()), files.output_variables, exact,
                                            system_.grid(), solution_, sampler_);
    if (maps_) add_maps(*maps_, files.maps->names, contents);
    if (means_) add_means(*means_, contents);
    output_.emplace(files.output, contents, attributes_of(settings, maps_.get(), means_));
    if (files.earlier_output.empty()) progress_.frames = 0;
    if (progress_.frames > 0) resume_output();
  }
  if (with_files && !files.history.path.empty()) {
    history_.emplace(files.history.path, files.history.columns, settings.problem(), system_.grid(),
                     system_.layout(), system_.arrays().halo(), progress_.budget, sampler_);
    if (!files.history.earlier.empty()) resume_history();
    if (!files.restart.empty()) protect_first_rows(*history_, files.history.path, progress_.steps);
  }
  // Another end time may give the last frame's time again, but for rounding.
  const double written = progress_.last_frame_time * (1.0 + 1e-15);
  while (next_frame_ <= files.frames &&
         (frame_time(next_frame_) < progress_.time || frame_time(next_frame_) <= written)) {
    ++next_frame_;
  }
}

SavedSums Recorder::saved_sums() const {
  SavedSums sums;
  if (maps_)
    sums.maps = {
        solution_.box, {.variables = settings_.files.maps->saved_rows}, [this] { return maps_->storage(); }};
  if (means_) {
    const auto count = static_cast<int>(means_->measures().size());
    sums.means = {solution_.box, {.variables = count}, [this] { return means_->storage(); }};
    sums.means_start = means_->start();
  }
  return sums;
}

void Recorder::start_means() {
  const Files& files = settings_.files;
  const double start =
      files.means.go_on ? read_checkpoint_means_start(files.restart) : files.means.start.value_or(progress_.time);
  if (!files.means.go_on && start < progress_.time) {
    refuse("the checkpoint ", in_quotes(files.restart), " lacks these -output_means from t = ", start,
           " on; give an -output_means_start of ", exact_text(progress_.time), " or later");
  }
  world::together([&] { means_.emplace(files.means.measures, start, system_.grid(), sampler_); });
  if (files.means.go_on) read_checkpoint_sums(files.restart, "means", *saved_sums().means);
  means_->update(system_.solution(), progress_.time);
}

void Recorder::resume_output() {
  const Files& files = settings_.files;
  std::vector<EarlierOutput> found = find_earlier_outputs(files.earlier_output);
  if (files.output != files.earlier_output)
    std::ranges::move(find_earlier_outputs(files.output), std::back_inserter(found));
  std::ranges::stable_sort(found, {}, &EarlierOutput::has_lost_index);
  const auto earlier = std::ranges::find_if(found, [this](const EarlierOutput& one) {
    return output_->resume(one, progress_.frames, progress_.last_frame_checksum);
  });
  resumed_ = earlier != found.end();
  frame_due_ = !resumed_;
  if (resumed_) return warn_of_resuming(*earlier, files, progress_.frames, progress_.time);
  protect_unknown_file(output_option, files.output, files.earlier_output, concat(progress_.frames, " frames"));
  world::warn(concat("the earlier frames are not in ", in_quotes(files.earlier_output),
                     ", so the output starts at t = ", progress_.time));
  progress_.frames = 0;
  output_->keep_files_of_other_runs();
}

void Recorder::resume_history() {
  const HistorySettings& history = settings_.files.history;
  if (world::any(world::rank() == 0 && is_stream(history.path))) return;  // It starts afresh, with the names.
  const std::string state = read_checkpoint_history(settings_.files.restart);
  if (history_->resume(history.earlier, state) || history_->resume(history.path, state)) {
    return warn_of_dropping(history_->file().rows_to_drop(progress_.steps), "row", history_option, history.path,
                            settings_.files.restart, progress_.time);
  }
  protect_unknown_file(history_option, history.path, history.earlier, "rows");
  world::warn(concat("the earlier rows are not in ", in_quotes(history.earlier),
                     ", so the history starts at t = ", progress_.time));
}

void Recorder::start() {
  if (resumed_) event_.time([&] { output_->publish_resumed(); });
  if (history_) {
    const bool due = progress_.steps % settings_.files.history.steps == 0;
    history_->start(system_.solution(), progress_.time, progress_.steps, due);
    system_.arrays().halo().reset_traffic();  // The first row belongs to no step.
  }
  started_ = true;
}

void Recorder::record_step() {
  if (maps_) maps_->update(system_.solution(), progress_.time);
  if (means_) means_->update(system_.solution(), progress_.time);
  if (history_ && progress_.steps % settings_.files.history.steps == 0)
    history_->append(system_.solution(), progress_.time, progress_.steps);
}

double Recorder::frame_time(std::int64_t frame) const {
  const std::int64_t frames = settings_.files.frames;
  if (frame >= frames) return settings_.stopping.time;
  if (frame == 0) return 0.0;
  if (!settings_.files.frame_times.empty()) return settings_.files.frame_times[frame - 1];
  return settings_.stopping.time * static_cast<double>(frame) / static_cast<double>(frames);
}

void Recorder::record() {
  while (next_frame_ <= settings_.files.frames && frame_time(next_frame_) <= progress_.time) {
    frame_due_ = true;
    ++next_frame_;
  }
  if (frame_due_ && output_) {
    progress_.last_frame_checksum = write_frame();
    progress_.frames += 1;
    progress_.last_frame_time = progress_.time;
  }
  frame_due_ = false;
  const std::int64_t interval = settings_.files.checkpoint_steps;
  if (interval == 0 || progress_.steps % interval != 0) return;
  write_checkpoint();
  if (history_) history_->check();
}

void Recorder::finish() {
  write_checkpoint();
  if (output_) {
    // The checkpoint does not count this frame, so a restart drops it and matches an unbroken run.
    if (progress_.last_frame_time != progress_.time) write_frame();
    event_.time([&] { output_->finish(); });
    output_.reset();
  }
  if (history_ && started_) {
    history_->append_last(system_.solution(), progress_.time, progress_.steps);  // A restart drops this row.
    history_->save();
    history_->check();
  }
  if (maps_ && !settings_.files.raster.empty())
    write_map_raster(settings_.files, *maps_, settings_.problem().domain, system_.grid(), system_.solution());
}

std::int64_t Recorder::write_frame() {
  std::int64_t checksum = 0;
  event_.time([&] { checksum = output_->append(progress_.time, progress_.steps); });
  return checksum;
}

void Recorder::write_checkpoint() {
  if (settings_.files.checkpoint.empty() || checkpointed_step_ == progress_.steps) return;
  if (!started_) return;  // No checkpoint may name a file that does not hold the earlier frames or rows yet.
  Resolved options = settings_.saved;
  // A limit that has been reached would stop the restart before its first step.
  if (settings_.stopping.steps && progress_.steps >= *settings_.stopping.steps && options.contains("ts_max_time")) {
    options.erase("ts_max_steps");
  }
  if (const auto& lets = settings_.fixed_lets; !lets.empty())
    options[fixed_lets_name] = joined(std::vector(lets.begin(), lets.end()), " ");
  TableStamps tables;
  for (const TableFile& table : settings_.files.tables) {
    if (options.contains(table.option)) tables[table.option] = table.stamp;
  }
  const std::string state = history_ ? history_->save() : "";
  event_.time([&] {
    mdflux::write_checkpoint(settings_.files.checkpoint, options, settings_.changes.all, tables, progress_,
                             solution_, state, saved_sums());
  });
  checkpointed_step_ = progress_.steps;
}

}  // namespace mdflux
