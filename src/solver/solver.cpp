#include "solver/solver.hpp"

#include "setup/scales.hpp"
#include "solver/ranges.hpp"
#include "support/error.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

constexpr int max_attempts = 12;

double largest(const PerAxis& numbers) { return std::ranges::max(numbers); }

bool has_side_in_time(const Problem& problem) {
  const auto changes = [](const std::optional<GivenState>& side) { return side && side->depends_on_time; };
  return std::ranges::any_of(problem.given, [&](const auto& sides) { return std::ranges::any_of(sides, changes); });
}

}  // namespace

Solver::Solver(const Problem& problem, const Scheme& scheme, const StepRule& rule, const Grid& grid)
    : rule_(rule),
      unprotected_(problem.model->description().has_positive && !scheme.positivity),
      has_source_(problem.has_source()),
      range_follows_sides_(problem.model->description().size() == 1 && has_side_in_time(problem)),
      system_(problem, scheme, grid),
      runner_(problem, system_),
      integrator_(system_, runner_),
      limits_(problem, rule, system_, runner_, progress_) {
  progress_.speed = runner_.initial_speed();
  progress_.sensing.crossing_rate = runner_.initial_crossing_rate();
  progress_.diffusing.diffusivity = runner_.initial_diffusivity();
  progress_.initial =
      measure_totals(*problem.model, progress_.speed, system_.grid(), system_.layout(), system_.solution());
  progress_.budget = Budget(grid.dimensions, problem.model->variables());
  if (!problem.is_driven()) return;
  progress_.guards = {.measured = runner_.measured()};
  if (has_source_ && !problem.is_changed) scales_.remeasure();
  limits_.limit_idle_steps();
}

void Solver::take_up_checkpoint(bool is_changed) {
  if (is_changed)
    widen_to_solution(system_.model(), system_.grid(), system_.solution(), progress_.passenger_bounds);
  runner_.widen_ranges(progress_.passenger_bounds);
  runner_.show_solution_to_sides();
  if (!is_changed) return;
  if (!progress_.guards) progress_.guards.emplace();
  Scales& measured = progress_.guards->measured;
  measured = merged(measured, runner_.measured(), system_.layout().variables);
  world::together([&] { system_.forcing_at(progress_.time).check(system_.solution()); });
  scales_.remeasure();
  runner_.use_scales(measured);
  const TrialOutcome start = runner_.inspect_solution(progress_.time, "the checkpoint's data");
  progress_.speed = start.peak_speed;
  progress_.sensing.crossing_rate = start.crossing_rate;
  progress_.diffusing.diffusivity = start.diffusivity;
  limits_.limit_idle_steps();
}

bool Solver::step(double target, bool stop_wanted) {
  double dt = limits_.tightest().dt;
  if (progress_.guards) limits_.check_driven_step(dt);
  limits_.check_diffusive_step(dt);
  const double remaining = (target - progress_.time) - progress_.time_error;
  // Rounding must not leave a sliver of a step over.
  bool lands = remaining <= dt + std::min(1e-12 * target, 1e-3 * dt);
  if (lands) dt = remaining;
  if (const double shorter = limits_.resolving_forcing(dt); shorter < dt)
    std::tie(dt, lands) = std::pair(shorter, false);
  if (constexpr int steps = 16; range_follows_sides_ && progress_.steps % steps == 0)
    scales_.foresee_sides(std::min(progress_.time + (steps + 1) * dt, rule_.end_time));

  bool may_widen = true;
  for (int attempt = 1;; ++attempt) {
    if (progress_.guards) runner_.use_scales(progress_.guards->measured);
    runner_.begin_trial(progress_.speed, progress_.time, dt);
    integrator_.try_step(progress_, dt);
    const TrialOutcome outcome = runner_.end_trial(stop_wanted);
    if (outcome.outgrown && std::exchange(may_widen, false)) {
      scales_.remeasure();
      progress_.rejected_steps += 1;
      --attempt;
      continue;
    }
    if (outcome.has_shock) limits_.note_shock();
    const bool failed = outcome.failed || has_exploded(outcome);
    const double cfl_seen = largest(system_.grid().per_cell_size(dt * outcome.peak_speed));
    // Beyond the stability limit, shorter retries would only nurse noise along to a worthless result.
    const bool unstable = limits_.stability().is_lost();
    const std::optional<double> for_diffusion = limits_.retry_for_diffusion(dt, outcome.diffusivity);
    if (!failed &&
        (rule_.fixed_dt || unstable || (cfl_seen <= limits_.cfl_max() * (1.0 + 1e-3) && !for_diffusion))) {
      if (has_source_ && !limits_.source_allows(dt)) {
        progress_.rejected_steps += 1;
        if (attempt == max_attempts) limits_.fail_driven(dt, true);
        std::tie(dt, lands) = std::pair(0.25 * dt, false);
        continue;
      }
      runner_.accept(progress_);
      progress_.diffusing.limited_steps += limits_.is_set_by_diffusion() ? 1 : 0;
      progress_.diffusing.diffusivity = outcome.diffusivity;
      progress_.speed = outcome.speed;
      progress_.sensing.crossing_rate = outcome.crossing_rate;
      progress_.sensing.steps_with_shocks += outcome.has_shock ? 1 : 0;
      progress_.steps += 1;
      advance_time(dt);
      if (lands) std::tie(progress_.time, progress_.time_error) = std::pair(target, 0.0);
      if (has_source_ && scales_.remeasuring_is_due()) scales_.remeasure();
      if (progress_.guards) limits_.limit_idle_steps();
      if (has_source_) {
        source_warnings_.after_step(system_, progress_,
                                    lands ? std::min(limits_.tightest().dt, rule_.end_time) : dt,
                                    progress_.time >= rule_.end_time);
      }
      return outcome.stop_wanted;
    }
    progress_.rejected_steps += 1;
    if (unstable || limits_.fixed_step_outruns_diffusion() || attempt == max_attempts) fail(outcome, dt, attempt);
    if (failed && has_source_) scales_.allow_for_source(dt);
    const double wanted = failed ? 0.5 : std::min(limits_.cfl() / cfl_seen, for_diffusion.value_or(dt) / dt);
    dt *= attempt <= 2 ? std::max(wanted, 0.25) : 0.25;
    if (attempt > 2 && !failed && for_diffusion) dt = std::min(dt, *for_diffusion);
    lands = false;
  }
}

/// Waves this much faster than any at the start would shrink the step until the run never ended.
bool Solver::has_exploded(const TrialOutcome& outcome) const {
  return !progress_.guards && largest(runner_.initial_speed()) > 0.0 &&
         largest(outcome.speed) > 1e4 * largest(runner_.initial_speed());
}

void Solver::fail(const TrialOutcome& outcome, double dt, int attempts) {
  runner_.trial().throw_complaint();
  if (has_source_ && !limits_.stability().is_lost()) check_source_at(progress_.time + dt);
  std::string what = concat("as its fastest wave grew from ", largest(runner_.initial_speed()), " to ",
                            largest(outcome.peak_speed));
  if (limits_.retry_for_diffusion(dt, outcome.diffusivity))
    what = concat("as its diffusivity grew to ", outcome.diffusivity);
  if (outcome.failed) what = runner_.trial().describe_failure(system_.model(), system_.grid());
  std::string why = concat("It failed in ", attempts, " tries, down to a step of ", dt);
  if (unprotected_) why += ", with positivity off";
  if (source_acts_at_failure(dt)) why += ". The source may be the cause: no limiter can undo what it takes away";
  if (const auto [cfl, limit] = limits_.stability(); cfl > limit) {
    why = concat("The CFL number ", cfl, system_.grid().dimensions > 1 ? ", summed over the axes," : "",
                 " is above the stability limit ", limit, ": lower ",
                 rule_.fixed_dt    ? "-ts_dt"
                 : rule_.at_shocks ? "-cfl_shocks"
                                   : "-cfl");
  }
  if (limits_.fixed_step_outruns_diffusion())
    why = concat("Diffusion needs steps under ", limits_.longest_stable_step(), ": lower -ts_dt, or leave it out");
  throw Error(Status::solution_failed, concat("the solution failed in step ", progress_.steps + 1,
                                              ", at t = ", progress_.time, ", ", what, ". ", why));
}

bool Solver::source_acts_at_failure(double dt) {
  const std::optional<Cell> cell = runner_.trial().failed_cell();
  const auto acts_at = [&](double time) {
    return system_.forcing_at(time).source_acts_in(system_.solution(), *cell);
  };
  return world::any(cell && (acts_at(progress_.time) || acts_at(progress_.time + dt)));
}

/// A formula that has no value at the end of a failed step is the cause, whatever the stages made of it.
void Solver::check_source_at(double time) {
  try {
    world::together([&] { system_.forcing_at(time).check(system_.solution()); });
  } catch (const Error& error) {
    throw Error(Status::solution_failed,
                concat("the solution failed in step ", progress_.steps + 1, ": ", error.what()));
  }
}

/// Kahan's summation.
void Solver::advance_time(double dt) {
  const double corrected = dt + progress_.time_error;
  const double time = progress_.time + corrected;
  progress_.time_error = corrected - (time - progress_.time);
  progress_.time = time;
}

}  // namespace mdflux
