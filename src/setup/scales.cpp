#include "setup/scales.hpp"

#include <utility>

#include "setup/inflections.hpp"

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

}  // namespace mdflux
