#include "solver/solver.hpp"

#include "support/error.hpp"

namespace mdflux {
namespace {

constexpr int max_attempts = 12;

}  // namespace

Solver::Solver(const Problem& problem, const Scheme& scheme, const StepRule& rule, const Grid& grid)
    : rule_(rule),
      unprotected_(problem.model->description().has_positive && !scheme.positivity),
      system_(problem, scheme, grid),
      integrator_(system_, scheme) {
  progress_.speed = system_.initial_speed();
  progress_.initial = measure_totals(*problem.model, progress_.speed, grid, system_.layout(), system_.solution());
}

double Solver::allowed_dt() const {
  if (rule_.fixed_dt) return *rule_.fixed_dt;
  return progress_.speed > 0.0 ? rule_.cfl * system_.grid().dx() / progress_.speed
                               : std::numeric_limits<double>::infinity();
}

bool Solver::step(double target, bool stop_wanted) {
  double dt = allowed_dt();
  const double remaining = (target - progress_.time) - progress_.time_error;
  // Rounding must not leave a sliver of a step over.
  bool lands = remaining <= dt + std::min(1e-12 * target, 1e-3 * dt);
  if (lands) dt = remaining;

  for (int attempt = 1;; ++attempt) {
    system_.begin_trial(progress_.speed);
    integrator_.try_step(progress_, dt);
    const Verdict verdict = system_.end_trial(stop_wanted);
    const bool failed = verdict.failed || has_exploded(verdict);
    const double cfl_seen = dt * verdict.peak_speed / system_.grid().dx();
    // Beyond the stability limit, shorter retries would only nurse noise along to a worthless result.
    const bool unstable = cfl_of(allowed_dt()) > rule_.cfl_limit;
    if (!failed && (rule_.fixed_dt || unstable || cfl_seen <= rule_.cfl_max * (1.0 + 1e-3))) {
      system_.accept(progress_);
      progress_.speed = verdict.speed;
      progress_.steps += 1;
      advance_time(dt);
      if (lands) std::tie(progress_.time, progress_.time_error) = std::pair(target, 0.0);
      return verdict.stop_wanted;
    }
    progress_.rejected_steps += 1;
    if (unstable || attempt == max_attempts) fail(verdict, dt, attempt);
    const double wanted = failed ? 0.5 : rule_.cfl / cfl_seen;
    dt *= attempt <= 2 ? std::max(wanted, 0.25) : 0.25;
    lands = false;
  }
}

/// Waves this much faster than any at the start would shrink the step until the run never ended.
bool Solver::has_exploded(const Verdict& verdict) const {
  return system_.initial_speed() > 0.0 && verdict.speed > 1e4 * system_.initial_speed();
}

void Solver::fail(const Verdict& verdict, double dt, int attempts) const {
  const std::string what = verdict.failed ? system_.describe_failure()
                                          : concat("as its fastest wave grew from ", system_.initial_speed(),
                                                   " to ", verdict.peak_speed);
  std::string why = concat("It failed in ", attempts, " tries, down to a step of ", dt);
  if (unprotected_) why += ", with positivity off";
  if (const double cfl = cfl_of(allowed_dt()); cfl > rule_.cfl_limit) {
    why = concat("The CFL number ", cfl, " is above the stability limit ", rule_.cfl_limit, ": lower ",
                 rule_.fixed_dt ? "-ts_dt" : "-cfl");
  }
  throw Error(Status::solution_failed, concat("the solution failed in step ", progress_.steps + 1,
                                              ", at t = ", progress_.time, ", ", what, ". ", why));
}

/// Kahan's summation.
void Solver::advance_time(double dt) {
  const double corrected = dt + progress_.time_error;
  const double time = progress_.time + corrected;
  progress_.time_error = corrected - (time - progress_.time);
  progress_.time = time;
}

}  // namespace mdflux
