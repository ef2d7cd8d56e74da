#include "problem/exact.hpp"

#include <algorithm>

#include "math/bisect.hpp"
#include "problem/riemann.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

constexpr Index sample_count = 16384;

double sample_place(const Domain& domain, std::size_t k) {
  return domain.place(static_cast<double>(k) + 0.5, sample_count);
}

double wrapped(const Domain& domain, double x) {
  return x - domain.length() * std::floor((x - domain.lower) / domain.length());
}

bool first_is_less(const Point& a, const Point& b) { return a[0] < b[0]; }

/// Data only move, at the speed s, if f(q) − sq is the same for all of them and for the states between.
struct Drift {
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
      if (abs(excess[v]) > 1e-14 * size) return false;
    }
    return true;
  }
};

std::optional<ExactSolution> translation(const Problem& problem, const std::vector<Point>& samples) {
  const Domain domain = problem.domain;
  const auto [low, high] = std::minmax_element(samples.begin(), samples.end(), first_is_less);
  const Point range = *high - *low;
  if (range[0] == 0.0 || domain.left == Boundary::wall || domain.right == Boundary::wall) return std::nullopt;
  const Drift drift{problem.model, *low, *high};
  for (int k = 1; k < 7; ++k) {
    if (!drift(*low + (k / 7.0) * range)) return std::nullopt;
  }
  if (!std::all_of(samples.begin(), samples.end(), drift)) return std::nullopt;
  // What flows in is known only if the data are flat at that end.
  const Point step = drift.speed > 0.0 ? samples[1] - samples[0] : samples.back() - samples[sample_count - 2];
  if (!domain.periodic() && abs(step[0]) > 1e-14 * range[0]) return std::nullopt;

  const auto at = [domain, initial = problem.initial, s = drift.speed](double x, double t) {
    const double inside = std::clamp(x - s * t, sample_place(domain, 0), sample_place(domain, sample_count - 1));
    return initial(domain.periodic() ? wrapped(domain, x - s * t) : inside);
  };
  ExactSolution exact{at, std::vector<bool>(problem.model->variables(), true)};
  exact.fits = [drift](double /*x*/, const Point& q) { return drift(q); };
  return exact;
}

std::optional<Steps> as_steps(const Problem& problem, const std::vector<Point>& samples) {
  constexpr std::size_t max_jumps = 32;
  Steps steps{{}, {samples[0]}};
  for (std::size_t k = 1; k < samples.size(); ++k) {
    if (samples[k] == samples[k - 1]) continue;
    if (steps.places.size() == max_jumps) return std::nullopt;
    const auto before_jump = [&](double x) { return problem.initial(x) == samples[k - 1]; };
    steps.places.push_back(
        bisect(sample_place(problem.domain, k - 1), sample_place(problem.domain, k), before_jump));
    steps.states.push_back(samples[k]);
  }
  return steps;
}

/// q is constant along x = x₀ + t f′(q), until two such lines cross.
std::optional<ExactSolution> characteristics(const Problem& problem, const std::vector<Point>& samples) {
  if (problem.model->variables() != 1 || !problem.domain.periodic()) return std::nullopt;
  const auto [low, high] = std::minmax_element(samples.begin(), samples.end(), first_is_less);
  double fastest = 0.0;
  double steepest = 0.0;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    const double q = samples[k][0];
    const double next = samples[(k + 1) % samples.size()][0];
    if (abs(next - q) > 0.01 * ((*high)[0] - (*low)[0])) return std::nullopt;
    fastest = std::max(fastest, abs(problem.model->flux_slope(q)));
    steepest = std::max(steepest, problem.model->flux_slope(q) - problem.model->flux_slope(next));
  }
  const auto at = [domain = problem.domain, initial = problem.initial, model = problem.model, fastest](double x,
                                                                                                       double t) {
    const auto short_of_x = [&](double foot) {
      return foot + t * model->flux_slope(initial(wrapped(domain, foot))[0]) < x;
    };
    return initial(wrapped(domain, bisect(x - 1.1 * fastest * t, x + 1.1 * fastest * t, short_of_x, 56)));
  };
  return ExactSolution{at, {true}, problem.domain.length() / sample_count / steepest};
}

}  // namespace

std::optional<ExactSolution> recognise_solution(const Problem& problem) {
  std::vector<Point> samples;
  for (std::size_t k = 0; k < sample_count; ++k) {
    samples.push_back(problem.initial(sample_place(problem.domain, k)));
    if (!problem.model->defect(samples.back()).empty()) return std::nullopt;
  }
  if (auto moving = translation(problem, samples)) return moving;
  const auto steps = as_steps(problem, samples);
  if (!steps) return characteristics(problem, samples);
  auto exact = solve_steps(problem.model, problem.domain, *steps);
  if (exact) exact->fits = [at = exact->at](double x, const Point& q) { return at(x, 0.0) == q; };
  return exact;
}

Problem confirmed_on(const Grid& grid, Problem problem) {
  if (!problem.exact || !problem.exact->fits) return problem;
  bool fits = true;
  for (Index i = 0; fits && i < grid.owned; ++i) fits = problem.exact->fits(grid.x(i), problem.initial(grid.x(i)));
  if (world::any(!fits)) problem.exact.reset();
  return problem;
}

}  // namespace mdflux
