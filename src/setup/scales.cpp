#include "setup/scales.hpp"

#include <algorithm>
#include <utility>

namespace mdflux {
namespace {

template <class AnyScales, class Visit>
void for_each_number(AnyScales& scales, int variables, Visit visit) {
  for (auto& speed : scales.speeds) visit(speed, 1.0);
  visit(scales.velocity, 1.0);
  visit(scales.lowest, -1.0);
  visit(scales.highest, 1.0);
  for (int v = 0; v < variables; ++v) {
    visit(scales.waves[v], 1.0);
    visit(scales.fluxes[v], 1.0);
  }
}

/// Closes in on the largest value of sign × f′. It samples, since the bracket may also hold a minimum.
Inflection refine_inflection(const Model& model, double sign, double low, double high, int axis) {
  constexpr int intervals = 16;
  Inflection best{low, model.flux_slope(low, axis)};
  for (int round = 0; round < 14; ++round) {
    for (int k = 0; k <= intervals; ++k) {
      const double state = std::lerp(low, high, 1.0 * k / intervals);
      if (const double speed = model.flux_slope(state, axis); sign * speed > sign * best.speed)
        best = {state, speed};
    }
    const double step = (high - low) / intervals;
    low = std::max(low, best.state - step);
    high = std::min(high, best.state + step);
  }
  return best;
}

}  // namespace

std::vector<double> as_maxima(const Scales& measured, int variables) {
  std::vector<double> numbers;
  for_each_number(measured, variables, [&](double number, double sign) { numbers.push_back(sign * number); });
  return numbers;
}

Scales from_maxima(std::span<const double> numbers, int variables) {
  Scales scales;
  auto next = numbers.begin();
  for_each_number(scales, variables, [&](double& number, double sign) { number = sign * *next++; });
  return scales;
}

Scales merged(const Scales& a, const Scales& b, int variables) {
  std::vector<double> numbers = as_maxima(a, variables);
  std::ranges::transform(numbers, as_maxima(b, variables), numbers.begin(), std::ranges::max);
  return from_maxima(numbers, variables);
}

Scales completed(const Model& model, Scales scales) {
  const int size = model.description().size();
  for (int axis = 0; size == 1 && axis < model.description().dimensions; ++axis) {
    scales.inflections[axis] = find_inflections(model, scales.lowest, scales.highest, axis);
    scales.speeds[axis] = std::max(scales.speeds[axis], scales.speed_at_inflections(axis));
  }
  // The flux gives a size to a variable that starts at zero, such as the momentum of a state at rest.
  for (int k = 0; size > 1 && scales.speed() > 0.0 && k < size; ++k) {
    scales.waves[k] = std::max(scales.waves[k], scales.fluxes[k] / scales.speed());
  }
  const double largest = std::ranges::max(scales.waves);
  std::ranges::replace(scales.waves, 0.0, largest > 0.0 ? largest : 1.0);
  return scales;
}

bool outgrows(const Scales& seen, const Scales& measured, int variables) {
  const double slack = variables == 1 ? 5e-4 * (measured.highest - measured.lowest) : Scales::infinity;
  return seen.speed() > 1.5 * measured.speed() || seen.velocity > 1.05 * measured.velocity ||
         std::ranges::max(seen.waves) > 4.0 * std::ranges::max(measured.waves) ||
         seen.highest > measured.highest + slack || seen.lowest < measured.lowest - slack;
}

void StateMeter::add(const Point& q) {
  for (int v = 0; v < model_.description().size(); ++v) states_[v][count_] = q[v];
  if (++count_ == Strip<1>::cells) static_cast<void>(scales());
}

Scales StateMeter::scales() {
  model_.measure(states_, std::exchange(count_, 0), -Scales::infinity, scales_);
  return scales_;
}

Inflections find_inflections(const Model& model, double low, double high, int axis) {
  constexpr int intervals = 4096;
  const auto state = [&](int k) { return std::lerp(low, high, 1.0 * k / intervals); };
  Inflections found;
  double trend = 0.0;  // Whether f′ has been rising or falling.
  int extreme = 0;     // The sample at which that trend has gone furthest.
  for (int k = 1; k <= intervals; ++k) {
    const double reached = model.flux_slope(state(extreme), axis);
    const double change = model.flux_slope(state(k), axis) - reached;
    if (!(abs(change) > 1e-12 * abs(reached))) continue;
    if (trend * change < 0.0)
      found.push_back(refine_inflection(model, trend, state(extreme - 1), state(extreme + 1), axis));
    trend = std::copysign(1.0, change);
    extreme = k;
  }
  return found;
}

}  // namespace mdflux
