#include "app/run.hpp"

#include <sys/resource.h>

#include <iomanip>

#include "app/signals.hpp"
#include "io/report.hpp"
#include "problem/exact.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

double peak_memory_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

}  // namespace

Run::Run(const Settings& settings, Index cells, const Stopwatch& since_start)
    : settings_(settings),
      since_start_(since_start),
      solver_(settings.problem, settings.method.scheme, settings.method.rule,
              Grid(settings.problem.domain, cells, world::rank(), world::ranks())),
      problem_(confirmed_on(solver_.system().grid(), settings.problem)),
      recorder_(settings, solver_, problem_, cells == settings.meshes.back()),
      progress_(solver_.progress()),
      at_start_(progress_) {
  check_end_is_reachable();
}

void Run::check_end_is_reachable() {
  const Stopping& stopping = settings_.stopping;
  const double dt = solver_.allowed_dt();
  if (std::isinf(dt) && std::isinf(stopping.time)) {
    refuse("no wave moves, so nothing limits a step: give -ts_max_time or -ts_dt");
  }
  if (dt == 0.0 || (!stopping.steps && !stopping.wall_seconds && (stopping.time - progress_.time) / dt > 1e12)) {
    refuse("reaching -ts_max_time ", stopping.time, " would take more than 1e12 steps of ", dt, "; check it and ",
           settings_.method.rule.fixed_dt ? "-ts_dt" : "-cfl");
  }
}

RunFigures Run::execute() {
  std::string reason;
  try {
    reason = advance();
    recorder_.finish();
    solver_.integrator().view();
  } catch (const Error& error) {
    save_after(error);
  }
  RunFigures result = figures();
  result.status = failure_ ? "failed" : reason.empty() ? "finished" : "stopped";
  result.reason = failure_ ? failure_->what() : reason;
  return result;
}

std::string Run::advance() {
  const Stopping& stopping = settings_.stopping;
  for (bool stop = false;; show_progress()) {
    recorder_.record();
    solver_.integrator().monitor(progress_, std::min(solver_.allowed_dt(), stopping.time));
    if (progress_.time >= stopping.time) return "";
    if (stopping.steps && progress_.steps >= *stopping.steps) return "-ts_max_steps was reached";
    if (stop) {
      return world::any(stop_signalled()) ? "a signal was received" : "-wall_time was reached";
    }

    const Stopwatch watch;
    stop = solver_.step(recorder_.next_time(), stop_signalled() || out_of_time());
    last_step_seconds_ = watch.seconds();
    solve_seconds_ += last_step_seconds_;
  }
}

/// The wish to stop travels with the next step's reduction, so that step must fit too.
bool Run::out_of_time() const {
  const auto& limit = settings_.stopping.wall_seconds;
  return limit && since_start_.seconds() + 2.0 * last_step_seconds_ >= *limit;
}

void Run::show_progress() {
  if (solve_seconds_ < next_progress_seconds_) return;
  next_progress_seconds_ = solve_seconds_ + std::clamp(0.2 * solve_seconds_, 5.0, 300.0);
  const Stopping& stopping = settings_.stopping;
  double done = (progress_.time - at_start_.time) / (stopping.time - at_start_.time);
  if (stopping.steps) {
    done = std::max(done, static_cast<double>(progress_.steps - at_start_.steps) /
                              static_cast<double>(*stopping.steps - at_start_.steps));
  }
  world::print(concat("  step ", progress_.steps, ", t = ", progress_.time, ", ", std::fixed, std::setprecision(0),
                      100.0 * done, "%, about ", duration_text(solve_seconds_ * (1.0 - done) / done),
                      " remaining\n"));
}

void Run::save_after(const Error& error) {
  const Files& files = settings_.files;
  std::string message = error.what();
  try {
    if (error.status() == Status::solution_failed) {
      recorder_.finish();
      const std::string& kept = files.checkpoint.empty() ? files.output : files.checkpoint;
      message += kept.empty() ? ". With -output or -checkpoint the last good solution would be saved"
                              : ". The last good solution is in " + in_quotes(kept);
    } else {
      recorder_.write_checkpoint();
    }
  } catch (const Error& another) {
    if (another.what() != message) message += concat("; and ", another.what());
  }
  failure_ = Error(error.status(), message);
}

RunFigures Run::figures() {
  Discretization& system = solver_.system();
  const Grid& grid = system.grid();
  const Model& model = *settings_.problem.model;
  const Progress total = summed_over_ranks(progress_);
  const auto steps = static_cast<double>(total.steps - at_start_.steps);
  const double trials = std::max(steps + static_cast<double>(total.rejected_steps - at_start_.rejected_steps), 1.0);
  const Traffic& traffic = system.traffic();

  RunFigures run;
  run.time = total.time;
  run.steps = total.steps;
  run.rejected_steps = total.rejected_steps;
  run.ranks = world::ranks();
  run.cells = grid.cells;
  run.halo_exchanges_per_step = static_cast<double>(traffic.exchanges) / trials;
  run.reductions_per_step = static_cast<double>(traffic.reductions) / trials;
  run.halo_bytes_per_step = world::max(static_cast<double>(traffic.bytes)) / trials;
  run.solve_seconds = world::max(solve_seconds_);
  run.communication_seconds = traffic.seconds / run.ranks;
  world::take_sum({&run.communication_seconds, 1});
  run.ns_per_cell_step = steps > 0.0 ? 1e9 * run.solve_seconds / (steps * static_cast<double>(grid.cells)) : 0.0;
  run.peak_memory_bytes = world::max(peak_memory_bytes());
  run.limited_faces = total.limited;

  const Totals now = measure_totals(model, total.speed, grid, system.layout(), system.solution());
  for (int v = 0; v < model.variables(); ++v) {
    const double size = std::max({total.initial.size[v], now.size[v], abs(total.inflow[v])});
    const double change = abs(now.sum[v] - total.initial.sum[v] - total.inflow[v]);
    run.conservation_drift[model.description().conserved_names[v]] = size > 0.0 ? change / size : 0.0;
  }
  if (const ExactSolution* exact = problem_.exact_until(total.time)) {
    run.errors = measure_errors(model, *exact, total.time, grid, system.layout(), system.solution());
  }
  return run;
}

}  // namespace mdflux
