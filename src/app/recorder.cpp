#include "app/recorder.hpp"

#include <filesystem>

#include "io/checkpoint.hpp"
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

Output::Attributes attributes_of(const Settings& settings) {
  const Description& equation = settings.problem.model->description();
  return {{"version", version},
          {"options", as_options_file(settings.saved)},
          {"problem", settings.problem.name},
          {"method", settings.method.figures.name},
          {"space", settings.method.figures.space},
          {"conserved", joined(equation.conserved_names, ",")},
          {"primitive", joined(equation.primitive_names, ",")}};
}

}  // namespace

Recorder::Recorder(const Settings& settings, Solver& solver, const Problem& problem, bool with_output)
    : settings_(settings), solver_(solver), progress_(solver.progress()) {
  Discretization& system = solver.system();
  const Files& files = settings.files;
  if (!files.restart.empty()) {
    progress_ = read_checkpoint(files.restart, system.grid(), system.layout(), system.solution());
    if (progress_.time > settings.stopping.time) {
      refuse("-ts_max_time ", settings.stopping.time, " lies before the time of the checkpoint, ", progress_.time);
    }
  }
  if (with_output && !files.output.empty()) {
    const ExactSolution* exact = problem.exact_until(settings.stopping.time);
    output_.emplace(files.output, frame_contents(*settings.problem.model, exact, system.grid(), system.layout()),
                    attributes_of(settings));
    if (progress_.frames > 0) resume_output();
  }
  while (next_frame_ <= files.frames &&
         (frame_time(next_frame_) < progress_.time || frame_time(next_frame_) <= progress_.last_frame_time)) {
    ++next_frame_;
  }
}

void Recorder::resume_output() {
  const Files& files = settings_.files;
  const auto resume = [this](const std::string& path) {
    return output_->resume(path, progress_.frames, progress_.last_frame_checksum);
  };
  resumed_ = resume(files.earlier_output) || resume(files.output);
  frame_due_ = !resumed_;
  if (resumed_) return;
  world::on_root([&] {
    if (std::error_code error;
        files.output == files.earlier_output && std::filesystem::exists(files.output, error)) {
      fail_on_file("the output ", in_quotes(files.output), " does not hold this run's ", progress_.frames,
                   " frames so far; move it, or give another -output");
    }
  });
  world::warn(concat("the earlier frames are not in ", in_quotes(files.earlier_output),
                     ", so the output starts at t = ", progress_.time));
  progress_.frames = 0;
}

double Recorder::frame_time(std::int64_t frame) const {
  const std::int64_t frames = settings_.files.frames;
  if (frame >= frames) return settings_.stopping.time;
  return frame == 0 ? 0.0 : settings_.stopping.time * static_cast<double>(frame) / static_cast<double>(frames);
}

double Recorder::next_time() const { return frame_time(next_frame_); }

void Recorder::record() {
  // No checkpoint may name an output that does not hold its frames yet.
  if (std::exchange(resumed_, false)) event_.time([&] { output_->publish(); });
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
  if (interval > 0 && progress_.steps % interval == 0) write_checkpoint();
}

void Recorder::finish() {
  write_checkpoint();
  // The checkpoint does not count this frame, so a restart drops it and matches an unbroken run.
  if (output_ && progress_.last_frame_time != progress_.time) write_frame();
}

std::int64_t Recorder::write_frame() {
  std::int64_t checksum = 0;
  event_.time([&] { checksum = output_->append(solver_.system().solution(), progress_.time, progress_.steps); });
  return checksum;
}

void Recorder::write_checkpoint() {
  if (settings_.files.checkpoint.empty() || checkpointed_step_ == progress_.steps) return;
  Resolved options = settings_.saved;
  // A limit that has been reached would stop the restart before its first step.
  if (settings_.stopping.steps && progress_.steps >= *settings_.stopping.steps && options.contains("ts_max_time")) {
    options.erase("ts_max_steps");
  }
  Discretization& system = solver_.system();
  event_.time([&] {
    mdflux::write_checkpoint(settings_.files.checkpoint, options, progress_, system.grid(), system.layout(),
                             system.solution());
  });
  checkpointed_step_ = progress_.steps;
}

}  // namespace mdflux
