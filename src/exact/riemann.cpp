#include <algorithm>

#include "exact/planar.hpp"
#include "math/bisect.hpp"
#include "setup/scales.hpp"

namespace mdflux {
namespace {

/// Osher's formula: the state at ξ minimises ±(f(q) − ξq) between the two states, with the sign of right − left.
/// It needs no convexity, so it gives Buckley–Leverett's compound waves.
RiemannSolution solve_scalar(const std::shared_ptr<const Model>& model, double left, double right) {
  // Between one of these states and the next, f′ is monotone.
  std::vector<double> states{std::min(left, right)};
  for (const auto& one : find_inflections(*model, states[0], std::max(left, right))) states.push_back(one.state);
  states.push_back(std::max(left, right));
  if (left > right) std::reverse(states.begin(), states.end());
  std::vector<double> slopes(states.size());
  std::ranges::transform(states, slopes.begin(), [&](double q) { return model->flux_slope(q); });
  const auto state_at = [=](double xi) {
    const auto cost = [&](double q) { return (right - left) * (model->flux({q})[0] - xi * q); };
    double best = cost(left) <= cost(right) ? left : right;
    for (std::size_t k = 0; k + 1 < states.size(); ++k) {
      if (slopes[k] > xi || slopes[k + 1] < xi) continue;
      const auto is_slower = [&](double at) { return model->flux_slope(at) < xi; };
      const double q = bisect(states[k], states[k + 1], is_slower, 60);
      if (cost(q) < cost(best)) best = q;
    }
    return Point{best};
  };
  const auto [slowest, fastest] = std::ranges::minmax(slopes);
  const auto is_left = [&](double xi) { return state_at(xi)[0] == left; };
  const auto is_right = [&](double xi) { return state_at(xi)[0] == right; };
  return {{bisect(slowest, fastest, is_left, 60), bisect(fastest, slowest, is_right, 60)}, state_at};
}

/// Continues the data beyond periodic ends and walls, so that a wave meets its image where it would meet the end.
PiecewiseConstant with_images(const Model& model, const Interval& domain, const PiecewiseConstant& steps) {
  PiecewiseConstant all;
  const auto append = [&all](double from, const Point& state) {
    if (!all.states.empty() && all.states.back() == state) return;
    if (!all.states.empty()) all.places.push_back(from);
    all.states.push_back(state);
  };
  const auto append_shifted = [&](double shift) {
    for (std::size_t k = 0; k < steps.states.size(); ++k) {
      append((k == 0 ? domain.lower : steps.places[k - 1]) + shift, steps.states[k]);
    }
  };
  const auto append_mirrored = [&](double wall) {
    for (std::size_t k = steps.states.size(); k-- > 0;) {
      append(2.0 * wall - (k == steps.places.size() ? domain.upper : steps.places[k]),
             reflected(model, steps.states[k], 0));
    }
  };
  if (domain.periodic()) append_shifted(-domain.length());
  if (domain.left == Boundary::wall) append_mirrored(domain.lower);
  append_shifted(0.0);
  if (domain.periodic()) append_shifted(domain.length());
  if (domain.right == Boundary::wall) append_mirrored(domain.upper);
  return all;
}

double time_to_cover(double distance, double speed) {
  return speed > 0.0 ? distance / speed : std::numeric_limits<double>::infinity();
}

}  // namespace

std::optional<PlanarSolution> solve_riemann_problems(const std::shared_ptr<const Model>& model,
                                                     const Interval& domain, PiecewiseConstant steps) {
  steps = with_images(*model, domain, steps);
  PlanarSolution exact;
  const auto ends_at = [&exact](double time) { exact.valid_until = std::min(exact.valid_until, time); };
  std::vector<RiemannSolution> waves;
  for (std::size_t k = 0; k < steps.places.size(); ++k) {
    const Point& left = steps.states[k];
    const Point& right = steps.states[k + 1];
    const auto wave =
        model->variables() == 1 ? solve_scalar(model, left[0], right[0]) : model->riemann_solution(left, right);
    if (!wave) return std::nullopt;
    const auto [slowest, fastest] = wave->fan;
    if (k > 0) ends_at(time_to_cover(steps.places[k] - steps.places[k - 1], waves.back().fan.fastest - slowest));
    if (domain.left == Boundary::fixed) ends_at(time_to_cover(steps.places[k] - domain.lower, -slowest));
    if (domain.right == Boundary::fixed) ends_at(time_to_cover(domain.upper - steps.places[k], fastest));
    // There is only one image on each side.
    if (domain.periodic()) ends_at(time_to_cover(domain.length(), std::max(-slowest, fastest)));
    waves.push_back(*wave);
  }
  exact.at = [steps, waves](double x, double t) {
    for (std::size_t k = 0; k < waves.size(); ++k) {
      const double offset = x - steps.places[k];
      if (offset < waves[k].fan.slowest * t) return steps.states[k];
      if (offset < waves[k].fan.fastest * t) return waves[k].at(offset / t);
    }
    return steps.states.back();
  };
  return exact;
}

}  // namespace mdflux
