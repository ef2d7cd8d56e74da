#include "forcing/stage_times.hpp"

#include <algorithm>
#include <cmath>

#include "time/stability.hpp"

namespace mdflux {
namespace {

constexpr int intervals = samples_in_a_step - 1;

/// The coefficients in t/Δt of the polynomial that is one at a sample and zero at the others.
TimeSamples lagrange_polynomial(int sample) {
  TimeSamples product{1.0};
  for (int other = 0; other < samples_in_a_step; ++other) {
    if (other == sample) continue;
    for (int k = intervals; k >= 0; --k) {
      product[k] = ((k > 0 ? intervals * product[k - 1] : 0.0) - other * product[k]) / (sample - other);
    }
  }
  return product;
}

/// Weights the differences from the first sample. So weights that sum to one or zero are exact for constant data.
double weighted_changes(const TimeSamples& weights, const TimeSamples& samples, double sum) {
  for (int k = 1; k < samples_in_a_step; ++k) sum += weights[k] * (samples[k] - samples[0]);
  return sum;
}

bool is_smooth(const TimeSamples& samples) {
  double largest_step = 0.0;
  for (int k = 1; k < samples_in_a_step; ++k)
    largest_step = std::max(largest_step, std::abs(samples[k] - samples[k - 1]));
  const double fourth_difference = (samples[0] + samples[4]) - 4.0 * (samples[1] + samples[3]) + 6.0 * samples[2];
  return std::abs(fourth_difference) <= 0.05 * largest_step;
}

}  // namespace

StageTime::StageTime(const std::vector<double>& polynomial) : share_of_step_(polynomial[1]) {
  for (int sample = 0; sample < samples_in_a_step; ++sample) {
    TimeSamples coefficients = lagrange_polynomial(sample);
    double factorial = 1.0;
    for (int k = 0; k < samples_in_a_step && k < std::ssize(polynomial); factorial *= ++k) {
      weights_[sample] += polynomial[k] * factorial * coefficients[k];
    }
    for (int term = 0; term < samples_in_a_step; ++term) {  // Horner's shift of the polynomial to the stage's time.
      for (int k = intervals - 1; k >= term; --k) coefficients[k] += share_of_step_ * coefficients[k + 1];
      series_weights_[term][sample] = coefficients[term];
    }
  }
}

std::vector<StageTime> StageTime::of(const Tableau& tableau) {
  Matrix polynomials = stage_polynomials(tableau);
  polynomials.back() = {1.0, 1.0, 1.0 / 2, 1.0 / 6, 1.0 / 24};  // The next step starts from the data themselves.
  return {polynomials.begin(), polynomials.end()};
}

double StageTime::value(const TimeSamples& samples) const {
  return is_smooth(samples) ? weighted_changes(weights_, samples, samples[0]) : interpolated(samples);
}

double StageTime::coefficient(const TimeSamples& samples, int term) const {
  constexpr TimeSamples trapezoid{0.125, 0.25, 0.25, 0.25, 0.125};
  if (is_smooth(samples)) return weighted_changes(series_weights_[term], samples, term == 0 ? samples[0] : 0.0);
  return term == 0 ? weighted_changes(trapezoid, samples, samples[0]) : 0.0;
}

double StageTime::interpolated(const TimeSamples& samples) const {
  const double position = std::clamp(share_of_step_, 0.0, 1.0) * intervals;
  const int before = std::min(static_cast<int>(position), intervals - 1);
  return std::lerp(samples[before], samples[before + 1], position - before);
}

}  // namespace mdflux
