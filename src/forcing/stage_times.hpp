#pragma once

#include "time/tableau.hpp"

namespace mdflux {

/// Data that are given in time are sampled this often in a step, at equal intervals from its start to its end.
inline constexpr int samples_in_a_step = 5;
using TimeSamples = std::array<double, samples_in_a_step>;

/// What one stage of a method makes of such data.
///
/// A stage is not the solution at its time, but a polynomial in Δt ∂_t of the solution at the start of the step.
/// Ghosts must hold the same polynomial of their data, or the method loses order (Carpenter, Gottlieb, Abarbanel
/// and Don, 1995). The derivatives are those of the quartic through the samples.
class StageTime {
 public:
  /// Takes the coefficients of that polynomial, lowest first.
  explicit StageTime(const std::vector<double>& polynomial);

  /// One for each stage's input, and a last one for the end of the step.
  static std::vector<StageTime> of(const Tableau& tableau);

  /// Its time, as a fraction of the step.
  [[nodiscard]] double share_of_step() const { return share_of_step_; }

  /// The value that the stage's ghosts hold. Data that jump within the step have no derivatives, and are
  /// interpolated.
  [[nodiscard]] double value(const TimeSamples& samples) const;
  [[nodiscard]] double interpolated(const TimeSamples& samples) const;

  /// A coefficient of the data's own series in t/Δt, about the stage's time. Data that jump count as their mean.
  [[nodiscard]] double coefficient(const TimeSamples& samples, int term) const;

 private:
  double share_of_step_;
  TimeSamples weights_{};
  std::array<TimeSamples, samples_in_a_step> series_weights_{};
};

}  // namespace mdflux
