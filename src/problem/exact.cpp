#include "problem/exact.hpp"

#include <algorithm>

#include "math/bisect.hpp"
#include "problem/riemann.hpp"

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

/// The speed s, if f(q) − sq is the same for all the data and a state between them. Then they only move.
std::optional<double> translation_speed(const Model& model, std::vector<Point> samples) {
  const Point low = *std::min_element(samples.begin(), samples.end(), first_is_less);
  const Point high = *std::max_element(samples.begin(), samples.end(), first_is_less);
  if (low[0] == high[0]) return std::nullopt;
  const Point f_low = model.flux(low);
  const Point f_high = model.flux(high);
  const double speed = (f_high[0] - f_low[0]) / (high[0] - low[0]);
  samples.push_back(low + 0.3 * (high - low));
  for (const Point& q : samples) {
    const Point excess = model.flux(q) - f_low - speed * (q - low);
    for (int v = 0; v < model.variables(); ++v) {
      const double size = abs(f_low[v]) + abs(f_high[v]) + abs(speed) * (abs(low[v]) + abs(high[v]));
      if (abs(excess[v]) > 1e-14 * size) return std::nullopt;
    }
  }
  return speed;
}

std::optional<ExactSolution> translation(const Problem& problem, const std::vector<Point>& samples) {
  const Domain domain = problem.domain;
  const auto speed = translation_speed(*problem.model, samples);
  if (!speed || domain.left == Boundary::wall || domain.right == Boundary::wall) return std::nullopt;
  if (!domain.periodic()) {
    // What flows in is known only if the data are flat at that end.
    const auto [low, high] = std::minmax_element(samples.begin(), samples.end(), first_is_less);
    const Point step = *speed > 0.0 ? samples[1] - samples[0] : samples.back() - samples[sample_count - 2];
    if (abs(step[0]) > 1e-14 * ((*high)[0] - (*low)[0])) return std::nullopt;
  }
  const auto at = [domain, initial = problem.initial, s = *speed](double x, double t) {
    const double inside = std::clamp(x - s * t, sample_place(domain, 0), sample_place(domain, sample_count - 1));
    return initial(domain.periodic() ? wrapped(domain, x - s * t) : inside);
  };
  return ExactSolution{at, std::vector<bool>(problem.model->variables(), true)};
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
  if (auto steps = as_steps(problem, samples)) return solve_steps(problem.model, problem.domain, *steps);
  return characteristics(problem, samples);
}

}  // namespace mdflux
