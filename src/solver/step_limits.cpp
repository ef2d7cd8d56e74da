#include "solver/step_limits.hpp"

#include <iomanip>

#include "setup/scales.hpp"
#include "support/error.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

constexpr double share_of_diffusion_limit = 0.9;

}  // namespace

StepLimits::StepLimits(const Problem& problem, const StepRule& rule, Discretization& system,
                       const StageRunner& runner, Progress& progress)
    : rule_(rule),
      system_(system),
      runner_(runner),
      progress_(progress),
      foresight_(problem, problem.domain.cell_size(system.grid().cells()), rule.end_time) {
  if (system.forcing().may_have_threshold()) first_sizes_ = system.sizes_in(system.solution());
}

StepLimit StepLimits::tightest() const {
  if (rule_.fixed_dt) return {*rule_.fixed_dt, "-ts_dt"};
  StepLimit least{for_waves(), "-cfl"};
  const auto limit = [&](double dt, const char* cause) { least = dt < least.dt ? StepLimit{dt, cause} : least; };
  limit(for_waves_with_diffusion(progress_.diffusing.diffusivity),
        diffusion_outweighs_waves() ? "the diffusion" : "-cfl");
  if (progress_.guards) {
    limit(progress_.guards->longest_step, "-cfl");
    limit(for_source(), "the source, which is stiff");
    limit(for_waves_with_source(least.dt), least.cause);
  }
  return least;
}

double StepLimits::for_waves() const {
  // The central flux's usual steps leave too little margin for a narrow gap between oblique surfaces.
  const bool is_oblique = system_.solids() != nullptr && system_.solids()->is_oblique_anywhere;
  const double number = rule_.at_shocks && is_oblique ? 0.75 * rule_.at_shocks->cfl : cfl();
  double dt = Scales::infinity;
  for (int axis = 0; axis < system_.grid().dimensions; ++axis) {
    if (progress_.speed[axis] > 0.0)
      dt = std::min(dt, number * system_.grid().axes[axis].dx() / progress_.speed[axis]);
  }
  if (!rule_.at_shocks || is_at_shocks()) return dt;
  // How long a central flux's step may be depends on the Mach number, which the user cannot know beforehand.
  const auto [rate, limit] = stability_of(1.0);
  return std::min(dt, 0.9 * limit / rate);
}

double StepLimits::for_diffusion(double diffusivity) const {
  if (diffusivity == 0.0) return Scales::infinity;
  const PerAxis rates = system_.grid().per_cell_size(system_.grid().per_cell_size({1.0, 1.0, 1.0}));
  return rule_.diffusion_limit / (diffusivity * (rates[0] + rates[1] + rates[2]));
}

/// The two draw on one region of stability, so their rates add up. The waves' share is not less than their share of
/// that region, even if -cfl is above its limit.
double StepLimits::for_waves_with_diffusion(double diffusivity) const {
  if (diffusivity == 0.0) return for_waves();
  return 1.0 / (std::max(1.0 / for_waves(), rate_of_waves()) +
                1.0 / (share_of_diffusion_limit * for_diffusion(diffusivity)));
}

std::optional<double> StepLimits::retry_for_diffusion(double dt, double diffusivity) const {
  if (rule_.fixed_dt || diffusivity <= progress_.diffusing.diffusivity) return std::nullopt;
  const double longest = for_waves_with_diffusion(diffusivity);
  return share_of_diffusion_limit * dt > longest ? std::optional(longest) : std::nullopt;
}

void StepLimits::check_diffusive_step(double dt) const {
  const double diffusivity = progress_.diffusing.diffusivity;
  if (diffusivity <= 1e4 * runner_.initial_diffusivity() || !is_set_by_diffusion() || !is_endless(dt)) return;
  fail_for_step(dt, concat("the diffusivity grew to ", diffusivity, ", which is too stiff for explicit steps"));
}

bool StepLimits::diffusion_outweighs_waves() const {
  return !rule_.fixed_dt && share_of_diffusion_limit * for_diffusion() < for_waves();
}

bool StepLimits::is_set_by_diffusion() const {
  return progress_.diffusing.diffusivity > 0.0 && diffusion_outweighs_waves() &&
         tightest().dt == for_waves_with_diffusion(progress_.diffusing.diffusivity);
}

double StepLimits::rate_of_waves() const {
  const auto [rate, limit] = stability_of(1.0);
  return limit > 0.0 ? rate / limit : 0.0;
}

double StepLimits::longest_stable_step() const { return 1.0 / (rate_of_waves() + 1.0 / for_diffusion()); }

bool StepLimits::fixed_step_outruns_diffusion() const {
  return rule_.fixed_dt && progress_.diffusing.diffusivity > 0.0 && *rule_.fixed_dt > longest_stable_step() &&
         (*rule_.fixed_dt > for_diffusion() || !stability().is_lost());
}

/// The waves' damping and the source's draw on one region of stability, of which the source may need 2/Δt.
double StepLimits::for_waves_with_source(double dt) const {
  const auto [rate, limit] = stability_of(1.0);
  const double of_waves = rate / limit + 1.0 / for_diffusion();
  const double of_source = progress_.guards->source_rate;
  return of_source == 0.0 || of_waves * dt > 1.0 ? dt : 1.0 / (of_waves + 0.5 * of_source);
}

Stability StepLimits::stability_of(double dt) const {
  const PerAxis of_axes = system_.grid().per_cell_size(dt * progress_.speed);
  const double sum = of_axes[0] + of_axes[1] + of_axes[2];
  if (!rule_.at_shocks) return {sum, rule_.cfl_limit};
  if (is_at_shocks()) return {sum, rule_.at_shocks->cfl_limit};
  const double rate = progress_.sensing.crossing_rate;
  const Stability central{rate > 0.0 ? dt * rate : sum, rule_.cfl_limit};
  Stability upwind{0.0, rule_.at_shocks->cfl_limit};  // The faces beside solids and some sides always have WENO.
  for (int axis = 0; axis < system_.grid().dimensions; ++axis) {
    const Interval& along = system_.grid().axes[axis].interval;
    if (system_.grid().solid || along.needs_upwinding(0) || along.needs_upwinding(1))
      upwind.summed_cfl += of_axes[axis];
  }
  return upwind.summed_cfl * central.limit > central.summed_cfl * upwind.limit ? upwind : central;
}

Stability StepLimits::stability() const {
  return stability_of(std::ranges::max(progress_.speed) == 0.0 ? 0.0 : tightest().dt);
}

double StepLimits::resolving_forcing(double dt) {
  if (rule_.fixed_dt) return dt;
  dt = foresight_.resolving_step(progress_.time, dt);
  if (!system_.forcing().may_have_threshold()) return dt;
  Point sizes = system_.sizes_in(system_.solution());
  std::ranges::transform(sizes, first_sizes_, sizes.begin(), std::ranges::max);
  const double near_empty = near_empty_level(system_.model(), progress_.guards->measured);
  std::array negated{
      -system_.forcing_at(progress_.time).step_for_thresholds(system_.solution(), dt, sizes, near_empty)};
  system_.take_max(negated);
  return -negated[0];
}

bool StepLimits::source_allows(double dt) {
  Guards& guards = *progress_.guards;
  if (system_.forcing().may_stiffen_suddenly() || guards.source_rate * dt >= 0.05) {
    const Block result = system_.arrays()[runner_.result()];
    const double at_end =
        system_.source_rate(result, progress_.time + dt, system_.sizes_in(result), guards.measured);
    guards.source_rate = std::max(runner_.rate_in_stages(), at_end);
    system_.take_max({&guards.source_rate, 1});
  }
  return rule_.fixed_dt || dt <= 3.0 * for_source();
}

void StepLimits::limit_idle_steps() {
  double& longest = progress_.guards->longest_step;
  longest = for_waves() >= rule_.end_time && rule_.end_time > 0.0 ? 1e-3 * rule_.end_time : 1.05 * longest;
}

/// A forcing may speed the waves up as much as it likes, so long as the run can still end.
void StepLimits::check_driven_step(double dt) {
  const Guards& guards = *progress_.guards;
  const bool is_stiff =
      for_source() <
      (rule_.fixed_dt ? 0.25 * dt : 0.1 * std::min({for_waves(), for_diffusion(), guards.longest_step}));
  const bool has_sped_up = std::ranges::max(progress_.speed) > 1e4 * std::ranges::max(runner_.initial_speed());
  if (!rule_.fixed_dt && (is_stiff || has_sped_up) && is_endless(dt)) fail_driven(dt, is_stiff);
  if (!is_stiff || std::exchange(warned_of_stiffness_, true)) return;
  world::warn(concat(std::setprecision(3), "the source is stiff: at t = ", progress_.time, " it acts at a rate of ",
                     guards.source_rate,
                     rule_.fixed_dt
                         ? concat(", so expect an unstable run unless -ts_dt is under ", 4.0 * for_source())
                         : concat(", which cuts the step to ", dt)));
}

bool StepLimits::is_endless(double dt) const {
  return dt < 1e-9 * (std::isinf(rule_.end_time) ? progress_.time : rule_.end_time);
}

void StepLimits::fail_driven(double dt, bool is_stiff) const {
  fail_for_step(dt, is_stiff ? concat("the source acts at a rate of ", progress_.guards->source_rate,
                                      ", which is too stiff for explicit steps")
                             : concat("the fastest wave grew to ", std::ranges::max(progress_.speed)));
}

void StepLimits::fail_for_step(double dt, const std::string& cause) const {
  throw Error(Status::solution_failed, concat("the solution failed in step ", progress_.steps + 1, ", at t = ",
                                              progress_.time, ": the step fell to ", dt, ", since ", cause));
}

}  // namespace mdflux
