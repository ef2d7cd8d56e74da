#include "solver/solver.hpp"

#include <iomanip>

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
      foresight_(problem, problem.domain.cell_size(grid.cells()), rule.end_time),
      system_(problem, scheme, grid),
      integrator_(system_, scheme) {
  progress_.speed = system_.initial_speed();
  progress_.initial = measure_totals(*problem.model, progress_.speed, grid, system_.layout(), system_.solution());
  progress_.budget = Budget(grid.dimensions, problem.model->variables());
  if (!problem.is_driven()) return;
  progress_.guards = {.measured = system_.measured()};
  update_guards(true);
  if (system_.forcing().may_have_threshold()) first_sizes_ = sizes_in(system_, system_.solution());
}

double Solver::allowed_dt() const {
  if (rule_.fixed_dt) return *rule_.fixed_dt;
  const auto& guards = progress_.guards;
  if (!guards) return step_for_waves();
  const double dt = std::min({step_for_waves(), guards->step_for_source(), guards->longest_step});
  // The waves' damping and the source's draw on one region of stability, of which the source may need 2/Δt.
  const PerAxis rates = system_.grid().per_cell_size(progress_.speed);
  const double of_waves = (rates[0] + rates[1] + rates[2]) / rule_.cfl_limit;
  return guards->source_rate == 0.0 || of_waves * dt > 1.0
             ? dt
             : std::min(dt, 1.0 / (of_waves + 0.5 * guards->source_rate));
}

double Solver::step_for_waves() const {
  double dt = std::numeric_limits<double>::infinity();
  for (int axis = 0; axis < system_.grid().dimensions; ++axis) {
    if (progress_.speed[axis] > 0.0)
      dt = std::min(dt, rule_.cfl * system_.grid().axes[axis].dx() / progress_.speed[axis]);
  }
  return dt;
}

double Solver::summed_cfl() const {
  if (largest(progress_.speed) == 0.0) return 0.0;
  const PerAxis cfl = system_.grid().per_cell_size(allowed_dt() * progress_.speed);
  return cfl[0] + cfl[1] + cfl[2];
}

bool Solver::step(double target, bool stop_wanted) {
  double dt = allowed_dt();
  if (progress_.guards) check_driven_step(dt);
  const double remaining = (target - progress_.time) - progress_.time_error;
  // Rounding must not leave a sliver of a step over.
  bool lands = remaining <= dt + std::min(1e-12 * target, 1e-3 * dt);
  if (lands) dt = remaining;
  if (!rule_.fixed_dt) {
    const double shorter = step_for_forcing(dt);
    if (shorter < dt) std::tie(dt, lands) = std::pair(shorter, false);
  }
  if (constexpr int steps = 16; range_follows_sides_ && progress_.steps % steps == 0)
    progress_.guards->foresee_sides(system_, std::min(progress_.time + (steps + 1) * dt, rule_.end_time));

  bool may_widen = true;
  for (int attempt = 1;; ++attempt) {
    if (progress_.guards) system_.use_scales(progress_.guards->measured);
    system_.begin_trial(progress_.speed, progress_.time, dt);
    integrator_.try_step(progress_, dt);
    const TrialOutcome outcome = system_.end_trial(stop_wanted);
    if (outcome.outgrown && std::exchange(may_widen, false)) {
      progress_.guards->remeasure_scales(system_, progress_.time, progress_.speed);
      progress_.rejected_steps += 1;
      --attempt;
      continue;
    }
    const bool failed = outcome.failed || has_exploded(outcome);
    const double cfl_seen = largest(system_.grid().per_cell_size(dt * outcome.peak_speed));
    // Beyond the stability limit, shorter retries would only nurse noise along to a worthless result.
    const bool unstable = summed_cfl() > rule_.cfl_limit;
    if (!failed && (rule_.fixed_dt || unstable || cfl_seen <= rule_.cfl_max * (1.0 + 1e-3))) {
      if (has_source_ && !source_allows(dt)) {
        progress_.rejected_steps += 1;
        if (attempt == max_attempts) fail_driven(dt, true);
        std::tie(dt, lands) = std::pair(0.25 * dt, false);
        continue;
      }
      system_.accept(progress_);
      progress_.speed = outcome.speed;
      progress_.steps += 1;
      advance_time(dt);
      if (lands) std::tie(progress_.time, progress_.time_error) = std::pair(target, 0.0);
      if (progress_.guards) update_guards(progress_.guards->remeasuring_is_due(progress_.steps, progress_.speed));
      if (has_source_) {
        source_warnings_.after_step(system_, progress_, lands ? std::min(allowed_dt(), rule_.end_time) : dt,
                                    progress_.time >= rule_.end_time);
      }
      return outcome.stop_wanted;
    }
    progress_.rejected_steps += 1;
    if (unstable || attempt == max_attempts) fail(outcome, dt, attempt);
    if (failed && has_source_) progress_.guards->allow_for_source(system_, progress_.time, dt);
    const double wanted = failed ? 0.5 : rule_.cfl / cfl_seen;
    dt *= attempt <= 2 ? std::max(wanted, 0.25) : 0.25;
    lands = false;
  }
}

/// Shortens a step that would leap over what the forcing does, in time or as the solution changes.
double Solver::step_for_forcing(double dt) {
  dt = foresight_.resolving_step(progress_.time, dt);
  if (!system_.forcing().may_have_threshold()) return dt;
  return progress_.guards->step_for_thresholds(system_, progress_.time, dt, first_sizes_);
}

/// A source that has stiffened within a trial step may have ruined it.
bool Solver::source_allows(double dt) {
  Guards& guards = *progress_.guards;
  guards.source_rate = guards.rate_after_trial(system_, progress_.time, dt);
  return rule_.fixed_dt || dt <= 3.0 * guards.step_for_source();
}

void Solver::update_guards(bool remeasure) {
  Guards& guards = *progress_.guards;
  if (remeasure && has_source_) guards.remeasure_scales(system_, progress_.time, progress_.speed);
  guards.limit_idle_steps(step_for_waves(), rule_.end_time);
}

/// A forcing may speed the waves up as much as it likes, so long as the run can still end.
void Solver::check_driven_step(double dt) {
  const Guards& guards = *progress_.guards;
  const bool is_stiff = guards.step_for_source() <
                        (rule_.fixed_dt ? 0.25 * dt : 0.1 * std::min(step_for_waves(), guards.longest_step));
  const bool has_sped_up = largest(progress_.speed) > 1e4 * largest(system_.initial_speed());
  if (!rule_.fixed_dt && (is_stiff || has_sped_up) &&
      dt < 1e-9 * (std::isinf(rule_.end_time) ? progress_.time : rule_.end_time)) {
    fail_driven(dt, is_stiff);
  }
  if (!is_stiff || std::exchange(warned_of_stiffness_, true)) return;
  world::warn(concat(
      std::setprecision(3), "the source is stiff: at t = ", progress_.time, " it acts at a rate of ",
      guards.source_rate,
      rule_.fixed_dt ? concat(", so expect an unstable run unless -ts_dt is under ", 4.0 * guards.step_for_source())
                     : concat(", which cuts the step to ", dt)));
}

void Solver::fail_driven(double dt, bool is_stiff) const {
  throw Error(Status::solution_failed,
              concat("the solution failed in step ", progress_.steps + 1, ", at t = ", progress_.time,
                     ": the step fell to ", dt, ", since ",
                     is_stiff ? concat("the source acts at a rate of ", progress_.guards->source_rate,
                                       ", which is too stiff for explicit steps")
                              : concat("the fastest wave grew to ", largest(progress_.speed))));
}

/// Waves this much faster than any at the start would shrink the step until the run never ended.
bool Solver::has_exploded(const TrialOutcome& outcome) const {
  return !progress_.guards && largest(system_.initial_speed()) > 0.0 &&
         largest(outcome.speed) > 1e4 * largest(system_.initial_speed());
}

void Solver::fail(const TrialOutcome& outcome, double dt, int attempts) {
  system_.trial().throw_complaint();
  if (has_source_ && summed_cfl() <= rule_.cfl_limit) check_source_at(progress_.time + dt);
  const std::string what = outcome.failed
                               ? system_.trial().describe_failure(system_.model(), system_.grid())
                               : concat("as its fastest wave grew from ", largest(system_.initial_speed()), " to ",
                                        largest(outcome.peak_speed));
  std::string why = concat("It failed in ", attempts, " tries, down to a step of ", dt);
  if (unprotected_) why += ", with positivity off";
  if (source_acts_at_failure(dt)) why += ". The source may be the cause: no limiter can undo what it takes away";
  if (const double cfl = summed_cfl(); cfl > rule_.cfl_limit) {
    why = concat("The CFL number ", cfl, system_.grid().dimensions > 1 ? ", summed over the axes," : "",
                 " is above the stability limit ", rule_.cfl_limit, ": lower ", rule_.fixed_dt ? "-ts_dt" : "-cfl");
  }
  throw Error(Status::solution_failed, concat("the solution failed in step ", progress_.steps + 1,
                                              ", at t = ", progress_.time, ", ", what, ". ", why));
}

bool Solver::source_acts_at_failure(double dt) {
  const std::optional<Cell> cell = system_.trial().failed_cell();
  const auto acts_at = [&](double time) {
    system_.forcing().begin_step(time, 0.0);
    return system_.forcing().source_acts_in(system_.solution(), *cell);
  };
  return world::any(cell && (acts_at(progress_.time) || acts_at(progress_.time + dt)));
}

/// A formula that has no value at the end of a failed step is the cause, whatever the stages made of it.
void Solver::check_source_at(double time) {
  system_.forcing().begin_step(time, 0.0);
  try {
    world::together([&] { system_.forcing().check(system_.solution()); });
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
