#pragma once

#include "forcing/foresight.hpp"
#include "solver/scheme.hpp"
#include "solver/stage_runner.hpp"

namespace mdflux {

struct StepLimit {
  double dt;
  const char* cause;  ///< For messages.
};

/// The CFL number on which stability depends, and the most that it may be. It is the sum of the axes' numbers, but
/// with a central flux the part that is due to sound adds up as a root of squares.
struct Stability {
  double summed_cfl;
  double limit;

  [[nodiscard]] bool is_lost() const { return summed_cfl > limit; }
};

/// All that limits the length of a step. All ranks must call the functions that are not const together.
class StepLimits {
 public:
  StepLimits(const Problem& problem, const StepRule& rule, Discretization& system, const StageRunner& runner,
             Progress& progress);

  /// The tightest limit on the solution as it is now. It is infinite if no wave moves.
  [[nodiscard]] StepLimit tightest() const;

  /// Of that step.
  [[nodiscard]] Stability stability() const;

  /// Whether diffusion cuts the step to less than half of what the waves allow.
  [[nodiscard]] bool is_set_by_diffusion() const;

  /// Whether a fixed step is too long for diffusion and the waves together.
  [[nodiscard]] bool fixed_step_outruns_diffusion() const;

  /// The longest step that is stable for both.
  [[nodiscard]] double longest_stable_step() const;

  /// A trial step in which the diffusivity has grown too far must be tried again. This gives the step for that.
  [[nodiscard]] std::optional<double> retry_for_diffusion(double dt, double diffusivity) const;

  /// Throws if the diffusivity has grown so far that steps of dt would never end the run.
  void check_diffusive_step(double dt) const;

  /// The CFL number of the fastest axis that a step aims at, and that above which it is tried again.
  [[nodiscard]] double cfl() const { return is_at_shocks() ? rule_.at_shocks->cfl : rule_.cfl; }
  [[nodiscard]] double cfl_max() const { return rule_.cfl_max * (cfl() / rule_.cfl); }

  /// Call this when a trial step has met a shock. Steps then stay short for a while, or a shock that the sensor
  /// only just sees would have every other step rejected.
  void note_shock() { progress_.sensing.short_until = progress_.steps + 10; }

  /// Shortens a step that would leap over what the forcing does, in time or as the solution changes.
  double resolving_forcing(double dt);

  /// Judges a trial step by the source's rate at its end, since a source that has stiffened may have ruined it.
  bool source_allows(double dt);

  /// While the waves are too slow to take even one step in the whole run, nothing else would keep a driven run's
  /// step from leaping over what the forcing does. Afterward the limit fades.
  void limit_idle_steps();

  /// Warns of a stiff source, and throws if a driven run's step has become too short for the run to end.
  void check_driven_step(double dt);
  [[noreturn]] void fail_driven(double dt, bool is_stiff) const;

 private:
  [[nodiscard]] bool diffusion_outweighs_waves() const;
  /// The inverse of the longest step that is stable for the waves alone. Zero for a method that has none.
  [[nodiscard]] double rate_of_waves() const;
  [[nodiscard]] bool is_endless(double dt) const;
  [[noreturn]] void fail_for_step(double dt, const std::string& cause) const;
  [[nodiscard]] bool is_at_shocks() const {
    return rule_.at_shocks && progress_.steps < progress_.sensing.short_until;
  }
  [[nodiscard]] Stability stability_of(double dt) const;
  [[nodiscard]] double for_waves() const;
  /// The longest step that diffusion alone leaves stable, for the diffusivity of the last step or for another.
  [[nodiscard]] double for_diffusion() const { return for_diffusion(progress_.diffusing.diffusivity); }
  [[nodiscard]] double for_diffusion(double diffusivity) const;
  [[nodiscard]] double for_waves_with_diffusion(double diffusivity) const;
  [[nodiscard]] double for_source() const { return 0.5 / progress_.guards->source_rate; }
  [[nodiscard]] double for_waves_with_source(double dt) const;

  StepRule rule_;
  Discretization& system_;
  const StageRunner& runner_;
  Progress& progress_;
  Foresight foresight_;
  Point first_sizes_{};  // Of the initial data, if the source may have a threshold.
  bool warned_of_stiffness_ = false;
};

}  // namespace mdflux
