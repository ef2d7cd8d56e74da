#include "app/run.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <iomanip>

#include "app/signals.hpp"
#include "checks/solution_checks.hpp"
#include "exact/exact.hpp"
#include "io/report.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

double peak_memory_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * static_cast<double>(usage.ru_maxrss);
}

StepRule rule_of(const Settings& settings, const Case& one) {
  StepRule rule = settings.method.rule;
  if (one.dt) rule.fixed_dt = one.dt;
  return rule;
}

std::vector<BudgetFigures> budget_figures(const Model& model, const Grid& grid, const Progress& total,
                                          const Totals& now) {
  std::vector<BudgetFigures> budget;
  const double volume = grid.cell_volume();
  for (int v = 0; v < model.variables(); ++v) {
    BudgetFigures one{
        model.description().conserved_names[v],
        {{"initial", volume * (total.initial.sum[v] + total.entered_before[v])}, {"final", volume * now.sum[v]}}};
    for (int route = 0; const std::string& name : Budget::route_names(grid.dimensions))
      one.amounts.emplace_back(name, volume * total.budget.entered(route++, v));
    budget.push_back(one);
  }
  return budget;
}

}  // namespace

Run::Run(const Settings& settings, const Case& one, const Stopwatch& since_start)
    : settings_(settings),
      since_start_(since_start),
      is_last_(&one == &settings.cases.back()),
      solver_(one.problem, settings.method.scheme, rule_of(settings, one), Grid(one.problem.domain, one.mesh)),
      problem_(one.problem),
      exact_fits_(exact_solution_fits(problem_, solver_.system().grid(), solver_.system().layout())),
      check_at_end_(
          physics_of(*problem_.model)->check_start(problem_, solver_.system().grid(), solver_.system().solution())),
      recorder_(settings, solver_, exact_until(settings.stopping.time), is_last_),
      progress_(solver_.progress()),
      at_start_(progress_) {
  check_end_is_reachable();
  Discretization& system = solver_.system();
  // Refuse a table that ends before the run does now, and not in the last step.
  if (problem_.is_driven() && std::isfinite(settings.stopping.time) && !settings.stopping.steps)
    solver_.runner().check_tables_reach(settings.stopping.time);
  // The coarser meshes of a convergence study are meant to be poor.
  if (!system.layout().modal && settings.files.restart.empty() && is_last_) {
    warn_of_narrow_features(with_nan_in_gaps(problem_), system.grid(), system.layout(), system.solution());
  }
}

const ExactSolution* Run::exact_until(double time) const {
  return exact_fits_ ? problem_.exact_until(time) : nullptr;
}

void Run::warn_if_step_is_unstable() {
  const Stability stability = solver_.limits().stability();
  warn_if_unstable(settings_.method, stability.summed_cfl, stability.limit);
  warned_of_instability_ = stability.is_lost();
}

/// It tells again whenever the diffusivity has grown a hundredfold, as it does where a flow thins out.
void Run::tell_of_diffusion() {
  if (progress_.diffusing.diffusivity <= 100.0 * told_diffusivity_) return;
  const StepLimits& limits = solver_.limits();
  const bool is_unstable = limits.fixed_step_outruns_diffusion();
  if (!is_unstable && !limits.is_set_by_diffusion()) return;
  told_diffusivity_ = progress_.diffusing.diffusivity;
  const std::string cause = concat(std::setprecision(3), "at t = ", progress_.time, " the diffusivity is up to ",
                                   progress_.diffusing.diffusivity);
  if (is_unstable) {
    world::warn(concat(std::setprecision(3), "-ts_dt is too long for diffusion: ", cause,
                       ", so expect an unstable run unless it is under ", limits.longest_stable_step()));
  } else {
    world::print(
        concat(std::setprecision(3), "  diffusion limits the step to ", limits.tightest().dt, ": ", cause, "\n"));
  }
}

void Run::warn_if_walls_slip() const {
  const auto sticks = [](const auto& pair) { return pair[0] || pair[1]; };
  if (progress_.steps > 0 && progress_.diffusing.diffusivity == 0.0 &&
      std::ranges::any_of(problem_.no_slip, sticks))
    world::warn(
        "the viscosity is zero everywhere at the end of the run, so the flow slips along its no_slip sides");
}

/// Over a hundredth of what the domain has held is more than a user would take for a detail.
void Run::warn_of_leak(const BudgetFigures& budget) const {
  double held = 0.0;
  double leaked = 0.0;
  for (const auto& [route, amount] : budget.amounts) {
    if (route == "solid") leaked = amount;
    held = std::max(held, abs(amount));
  }
  if (!problem_.model->description().has_positive || abs(leaked) <= 0.01 * held) return;
  world::warn(concat(std::setprecision(3), 100.0 * abs(leaked) / held, " % of ", budget.variable, " has leaked ",
                     leaked > 0.0 ? "out of" : "into", " the solid, where its surface does not follow the grid; ",
                     "more cells lessen that"));
}

void Run::check_result() {
  Discretization& system = solver_.system();
  system.forcing().give_deferred_warnings();
  if (is_last_) {
    system.arrays().boundaries().warn_of_undelivered_flow();
    system.arrays().boundaries().warn_of_unresolved_walls();
    warn_if_walls_slip();
  }
  if (check_at_end_ && progress_.time >= settings_.stopping.time) check_at_end_(system.solution());
  const Space& space = settings_.method.scheme.space;
  if (!is_last_ || space.modes == 1 || space.limiter) return;
  system.arrays().start_ghosts(0, true, 1)();
  warn_of_unlimited_shocks(system.model(), system.grid(), system.layout(), system.solution());
}

void Run::check_end_is_reachable() {
  const Stopping& stopping = settings_.stopping;
  const auto [dt, cause] = solver_.limits().tightest();
  if (std::isinf(dt) && std::isinf(stopping.time)) {
    refuse("no wave moves, so nothing limits a step: give -ts_max_time or -ts_dt");
  }
  if (dt == 0.0 || (!stopping.steps && !stopping.wall_seconds && (stopping.time - progress_.time) / dt > 1e12)) {
    refuse("reaching -ts_max_time ", stopping.time, " would take more than 1e12 steps of ", dt, "; check it and ",
           cause);
  }
}

RunFigures Run::execute() {
  std::string reason;
  try {
    reason = advance();
    recorder_.finish();
    solver_.integrator().view();
  } catch (const Error& error) {
    save_after_failure(error);
  }
  RunFigures result = figures();
  if (!failure_) check_result();
  if (!failure_ && is_last_) warn_of_leak(result.budget[0]);
  result.status = failure_ ? "failed" : reason.empty() ? "finished" : "stopped";
  result.reason = failure_ ? failure_->what() : reason;
  return result;
}

std::string Run::advance() {
  const Stopping& stopping = settings_.stopping;
  recorder_.start();
  for (bool stop = false;; show_progress()) {
    recorder_.record();
    solver_.integrator().monitor(progress_, std::min(solver_.limits().tightest().dt, stopping.time));
    if (progress_.time >= stopping.time) return "";
    if (stopping.steps && progress_.steps >= *stopping.steps) return "-ts_max_steps was reached";
    if (stop) {
      return world::any(stop_signalled()) ? "a signal was received" : "-wall_time was reached";
    }

    // The sum of the axes' CFL numbers grows as the waves turn toward the diagonal.
    if (!warned_of_instability_ && is_last_ && solver_.limits().stability().is_lost()) warn_if_step_is_unstable();

    if (is_last_) tell_of_diffusion();

    const Stopwatch watch;
    stop = solver_.step(recorder_.next_time(), stop_signalled() || out_of_time());
    recorder_.record_step();
    last_step_seconds_ = watch.seconds();
    solve_seconds_ += last_step_seconds_;
  }
}

/// The other ranks learn of a stop from the next step's reduction, so there must be time for that step too.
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

void Run::save_after_failure(const Error& error) {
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
  const Model& model = system.model();
  const Progress total = summed_over_ranks(progress_);
  const auto steps = static_cast<double>(total.steps - at_start_.steps);
  const double trials = std::max(steps + static_cast<double>(total.rejected_steps - at_start_.rejected_steps), 1.0);
  const Traffic& traffic = system.arrays().halo().traffic();

  RunFigures run;
  run.time = total.time;
  run.steps = total.steps;
  run.rejected_steps = total.rejected_steps;
  run.ranks = world::ranks();
  run.cells = grid.cell_count();
  for (int axis = 0; axis < grid.dimensions; ++axis) run.grid.push_back(grid.axes[axis].cells);
  const Cell tile = solver_.runner().largest_tile();
  run.largest_tile.assign(tile.begin(), tile.begin() + (grid.dimensions == 3 ? 2 : 1));
  run.halo_exchanges_per_step = static_cast<double>(traffic.exchanges) / trials;
  run.halo_messages_per_step = world::max(static_cast<double>(traffic.messages)) / trials;
  run.reductions_per_step = static_cast<double>(traffic.reductions) / trials;
  run.halo_bytes_per_step = world::max(static_cast<double>(traffic.bytes)) / trials;
  run.solve_seconds = world::max(solve_seconds_);
  run.communication_seconds = traffic.seconds / run.ranks;
  world::take_sum({&run.communication_seconds, 1});
  run.ns_per_cell_step = steps > 0.0 ? 1e9 * run.solve_seconds / (steps * static_cast<double>(run.cells)) : 0.0;
  run.peak_memory_bytes = world::max(peak_memory_bytes());
  run.limited_faces = total.limited;
  if (settings_.method.rule.at_shocks) run.steps_with_shocks = total.sensing.steps_with_shocks;
  if (problem_.diffuses()) run.steps_limited_by_diffusion = total.diffusing.limited_steps;

  const Totals now = measure_totals(model, total.speed, grid, system.layout(), system.solution());
  const Point entered = total.entered_before + total.budget.entered();
  run.budget = budget_figures(model, grid, total, now);
  run.budget_start = total.budget_start;
  run.changes = settings_.changes.all;
  for (int v = 0; v < model.variables(); ++v) {
    if (std::ranges::any_of(run.changes, &Change::is_of_grid))
      run.regridded[model.description().conserved_names[v]] = grid.cell_volume() * total.regridded[v];
    if (v == model.description().auxiliary) continue;  // It has no size to compare a change to.
    const double size = std::max({total.initial.size[v], now.size[v], abs(entered[v])});
    const double change = abs(now.sum[v] - total.initial.sum[v] - entered[v]);
    run.conservation_drift[model.description().conserved_names[v]] = size > 0.0 ? change / size : 0.0;
  }
  if (const ExactSolution* exact = exact_until(total.time)) {
    run.errors = measure_errors(model, *exact, total.time, grid, system.layout(), system.solution());
  }
  return run;
}

}  // namespace mdflux
