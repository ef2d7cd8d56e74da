#include "setup/inflections.hpp"

#include <algorithm>

namespace mdflux {
namespace {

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
