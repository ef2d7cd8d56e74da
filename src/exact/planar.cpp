#include "exact/planar.hpp"

#include <algorithm>

#include "math/bisect.hpp"

namespace mdflux {
namespace {

constexpr Index sample_count = 16384;

double sample_place(const Interval& domain, std::size_t k) {
  return domain.place(static_cast<double>(k) + 0.5, sample_count);
}

bool first_is_less(const Point& a, const Point& b) { return a[0] < b[0]; }

/// The data translate unchanged at the speed s if f(q) − sq is the same for all their states and those between.
struct TranslationTest {
  std::shared_ptr<const Model> model;
  Point low;
  Point high;
  Point f_low = model->flux(low);
  Point f_high = model->flux(high);
  double speed = (f_high[0] - f_low[0]) / (high[0] - low[0]);

  bool operator()(const Point& q) const {
    const Point excess = model->flux(q) - f_low - speed * (q - low);
    for (int v = 0; v < model->variables(); ++v) {
      const double size = abs(f_low[v]) + abs(f_high[v]) + abs(speed) * (abs(low[v]) + abs(high[v]));
      if (!std::isfinite(excess[v]) || abs(excess[v]) > 1e-14 * size) return false;
    }
    return true;
  }
};

std::optional<PlanarSolution> translation(const Problem& problem, const std::vector<Point>& samples) {
  const Interval domain = problem.domain.axes[0];
  const auto [low, high] = std::minmax_element(samples.begin(), samples.end(), first_is_less);
  const Point range = *high - *low;
  if (range[0] == 0.0 || domain.has_side(Boundary::wall)) return std::nullopt;
  const TranslationTest drift{problem.model, *low, *high};
  for (int k = 1; k < 7; ++k) {
    if (!drift(*low + (k / 7.0) * range)) return std::nullopt;
  }
  if (!std::all_of(samples.begin(), samples.end(), drift)) return std::nullopt;
  // What flows in is known only if the data are flat at that end.
  const Point step = drift.speed > 0.0 ? samples[1] - samples[0] : samples.back() - samples[sample_count - 2];
  if (!domain.periodic() && abs(step[0]) > 1e-14 * range[0]) return std::nullopt;

  const auto at = [domain, initial = problem.initial, s = drift.speed](double x, double t) {
    const double inside = std::clamp(x - s * t, sample_place(domain, 0), sample_place(domain, sample_count - 1));
    return initial({domain.periodic() ? domain.wrapped(x - s * t) : inside});
  };
  PlanarSolution exact{at};
  const std::size_t inlet = drift.speed > 0.0 ? 0 : sample_count - 1;
  exact.fits = [=, inflow = samples[inlet][0]](double x, const Point& q) {
    const bool upstream = !domain.periodic() && (x - sample_place(domain, inlet)) * drift.speed < 0.0;
    return drift(q) && (!upstream || abs(q[0] - inflow) <= 1e-13 * (range[0] + abs(inflow)));
  };
  return exact;
}

std::optional<PiecewiseConstant> as_piecewise_constant(const Problem& problem, const std::vector<Point>& samples) {
  constexpr std::size_t max_jumps = 32;
  const Interval& domain = problem.domain.axes[0];
  PiecewiseConstant steps{{}, {samples[0]}};
  for (std::size_t k = 1; k < samples.size(); ++k) {
    if (samples[k] == samples[k - 1]) continue;
    if (steps.places.size() == max_jumps) return std::nullopt;
    const auto before_jump = [&](double x) { return problem.initial({x}) == samples[k - 1]; };
    steps.places.push_back(bisect(sample_place(domain, k - 1), sample_place(domain, k), before_jump));
    // A third state may lie between the two samples.
    if (problem.initial({steps.places.back() + domain.rounding_length()}) != samples[k]) return std::nullopt;
    steps.states.push_back(samples[k]);
  }
  return steps;
}

/// The samples of a periodic scalar.
struct PeriodicSamples {
  Interval domain;
  std::vector<Point> samples;
  double rounding;  ///< Differences smaller than this mean nothing.

  [[nodiscard]] double at(Index k) const { return samples[(k + sample_count) % sample_count][0]; }
  [[nodiscard]] double rise(Index k) const { return at(k + 1) - at(k); }

  [[nodiscard]] bool jumps_after(Index k) const {
    return abs(rise(k)) > 4.0 * (abs(rise(k - 1)) + abs(rise(k + 1))) + rounding;
  }

  /// Whether q at x is as near to the line between two samples as their curvature allows.
  bool operator()(double x, const Point& q) const {
    const double place = (x - domain.lower) / domain.length() * sample_count - 0.5;
    const auto k = static_cast<Index>(std::floor(place));
    const double bend = abs(rise(k) - rise(k - 1)) + abs(rise(k + 1) - rise(k));
    return abs(q[0] - std::lerp(at(k), at(k + 1), place - std::floor(place))) <= 2.0 * bend + rounding;
  }
};

/// q is constant along x = x₀ + t f′(q), until two such lines cross.
std::optional<PlanarSolution> characteristics(const Problem& problem, const std::vector<Point>& samples) {
  const Interval& domain = problem.domain.axes[0];
  if (problem.model->variables() != 1 || !domain.periodic()) return std::nullopt;
  const auto [low, high] = std::minmax_element(samples.begin(), samples.end(), first_is_less);
  const double range = (*high)[0] - (*low)[0];
  const PeriodicSamples wave{domain, samples, 1e-9 * range + 1e-14 * abs((*high)[0])};
  double fastest = 0.0;
  double steepest = 0.0;
  for (Index k = 0; k < sample_count; ++k) {
    const double q = wave.at(k);
    const double next = wave.at(k + 1);
    if (abs(next - q) > 0.01 * range || wave.jumps_after(k)) return std::nullopt;
    fastest = std::max(fastest, abs(problem.model->flux_slope(q)));
    steepest = std::max(steepest, problem.model->flux_slope(q) - problem.model->flux_slope(next));
  }
  const auto at = [domain, initial = problem.initial, model = problem.model, fastest](double x, double t) {
    const auto short_of_x = [&](double foot) {
      return foot + t * model->flux_slope(initial({domain.wrapped(foot)})[0]) < x;
    };
    return initial({domain.wrapped(bisect(x - 1.1 * fastest * t, x + 1.1 * fastest * t, short_of_x, 56))});
  };
  return PlanarSolution{at, domain.length() / sample_count / steepest, wave};
}

}  // namespace

std::optional<PlanarSolution> recognise_planar_solution(const Problem& problem) {
  std::vector<Point> samples;
  for (std::size_t k = 0; k < sample_count; ++k) {
    samples.push_back(problem.initial({sample_place(problem.domain.axes[0], k)}));
    if (!problem.model->defect(samples.back()).empty()) return std::nullopt;
  }
  if (auto moving = translation(problem, samples)) return moving;
  const auto steps = as_piecewise_constant(problem, samples);
  if (!steps) return characteristics(problem, samples);
  auto exact = solve_riemann_problems(problem.model, problem.domain.axes[0], *steps);
  if (exact) exact->fits = [at = exact->at](double x, const Point& q) { return at(x, 0.0) == q; };
  return exact;
}

}  // namespace mdflux
