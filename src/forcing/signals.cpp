#include "forcing/signals.hpp"

#include <algorithm>
#include <cmath>

namespace mdflux {
namespace {

constexpr int scanned_intervals = 10000;

}  // namespace

Signals::Signals(const std::vector<Formula>& formulas, const PerAxis& cell_size, double end_time)
    : cell_size_(cell_size), end_time_(end_time) {
  for (const Formula& whole : formulas) {
    for (const Formula& part : whole.parts_in_time()) {
      std::vector<double> samples;
      double lowest = std::nan("");
      double highest = lowest;
      for (int k = 0; k <= scanned_intervals; ++k) {
        samples.push_back(value(part, end_time * k / scanned_intervals));
        lowest = std::fmin(lowest, samples.back());
        highest = std::fmax(highest, samples.back());
      }
      // What varies only by rounding is no signal.
      if (highest - lowest > 1e-10 * std::abs(highest)) signals_.push_back({part, samples, highest - lowest});
    }
  }
}

double Signals::resolving_step(double time, double dt) const {
  while (!std::ranges::all_of(signals_, [&](const Signal& signal) { return resolves(signal, time, dt); })) dt /= 2;
  return dt;
}

/// Returns NaN where the signal has no value. That need not be a fault, as the formula may take another branch.
double Signals::value(const Formula& formula, double time) const {
  const double result = formula.value_or_nan({{}, cell_size_, time, {}});
  return std::isfinite(result) ? result : std::nan("");
}

/// A signal must stay near the parabola through the step's ends and middle. The bound widens as the step shrinks,
/// so that a jump is crossed in about a millionth of the run, and a little noise in a record costs nothing.
bool Signals::resolves(const Signal& signal, double time, double dt) const {
  const auto at = [&](double fraction) { return value(signal.formula, time + fraction * dt); };
  const double bound = signal.range * std::cbrt(1e-7 * end_time_ / dt);
  if (!(bound < signal.range)) return true;
  const double start = at(0.0);
  const double rise = at(1.0) - start;
  const double bulge = 4.0 * (at(0.5) - start) - 2.0 * rise;
  const auto deviates = [&](double fraction, double actual) {
    return std::abs(start + fraction * (rise + (1.0 - fraction) * bulge) - actual) > bound;
  };
  const double spacing = end_time_ / scanned_intervals;
  for (int k = static_cast<int>(time / spacing) + 1; k <= scanned_intervals && k * spacing < time + dt; ++k) {
    if (deviates((k * spacing - time) / dt, signal.samples[k])) return false;
  }
  constexpr double early = 0.2113;  // No simple fraction, with which a periodic signal could keep time.
  return !deviates(early, at(early)) && !deviates(1.0 - early, at(1.0 - early));
}

}  // namespace mdflux
