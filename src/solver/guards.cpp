#include "solver/guards.hpp"

#include "problem/scales.hpp"
#include "solver/discretization.hpp"

namespace mdflux {
namespace {

double rate_on_this_rank(Discretization& system, const Block& field, double time, Point sizes,
                         const Scales& measured) {
  const double largest = std::ranges::max(sizes);
  for (double& one : sizes) one = std::max(one, largest > 0.0 ? 1e-6 * largest : 1.0);
  system.forcing().begin_step(time, 0.0);
  return system.forcing().source_rate(field, sizes, film_of(system.model(), measured));
}

}  // namespace

Point sizes_in(Discretization& system, const Block& field) {
  const Box owned = system.grid().owned();
  Point sizes{};
  owned.for_each_line([&](const Cell& line) {
    for (int v = 0; v < system.layout().variables; ++v) {
      Pack most = 0.0;
      for (Index i = 0; i < owned.end[0]; i += simd_width)
        most = select(lanes_below(owned.end[0] - i), max(abs(Pack::load(field.at(line)[v] + i)), most), most);
      sizes[v] = std::max(sizes[v], largest_lane(most));
    }
  });
  system.arrays().halo().take_max(sizes);
  return sizes;
}

double Guards::step_for_thresholds(Discretization& system, double time, double dt, const Point& first_sizes) const {
  Point sizes = sizes_in(system, system.solution());
  std::ranges::transform(sizes, first_sizes, sizes.begin(), std::ranges::max);
  system.forcing().begin_step(time, 0.0);
  std::array negated{
      -system.forcing().step_for_thresholds(system.solution(), dt, sizes, film_of(system.model(), measured))};
  system.arrays().halo().take_max(negated);
  return -negated[0];
}

double Guards::rate_after_trial(Discretization& system, double time, double dt) const {
  if (!system.forcing().may_stiffen_suddenly() && source_rate * dt < 0.05) return source_rate;
  const Block result = system.arrays()[system.result()];
  std::array rate{std::max(system.rate_in_stages(),
                           rate_on_this_rank(system, result, time + dt, sizes_in(system, result), measured))};
  system.arrays().halo().take_max(rate);
  return rate[0];
}

void Guards::remeasure_scales(Discretization& system, double time, const PerAxis& speed) {
  const Model& model = system.model();
  const int size = model.description().size();
  const Box owned = system.grid().owned();
  const Block solution = system.solution();
  const Point sizes = sizes_in(system, solution);

  // A film may move as fast as the bounds allow, and must not raise them.
  const double least = model.description().has_positive && size > 1
                           ? std::max(0.01 * sizes[0], film_of(model, measured))
                           : -Scales::infinity;
  Scales seen = system.seen_in_ghosts();
  owned.for_each_line([&](const Cell& line) { model.measure(solution.at(line), owned.end[0], least, seen); });
  std::vector<double> numbers = as_maxima(seen, size);
  numbers.push_back(rate_on_this_rank(system, solution, time, sizes, measured));
  system.arrays().halo().take_max(numbers);

  source_rate = numbers.back();
  speed_when_measured = std::ranges::max(speed);
  seen = from_maxima(numbers, size);
  if (system.forcing().source() != nullptr)
    seen.velocity *= 1.5;  // It may rise further before the next measurement.
  if (!outgrows(seen, measured, size)) return;
  // A margin spares a range that keeps growing a new kernel in every step.
  const double margin =
      size == 1 ? 0.05 * (std::max(seen.highest, measured.highest) - std::min(seen.lowest, measured.lowest)) : 0.0;
  if (seen.highest > measured.highest) seen.highest += margin;
  if (seen.lowest < measured.lowest) seen.lowest -= margin;
  measured = merged(measured, seen, size);
}

void Guards::allow_for_source(Discretization& system, double time, double dt) {
  std::array change{0.0};
  for (const double when : {time, time + dt}) {
    system.forcing().begin_step(when, 0.0);
    change[0] = std::max(change[0], dt * system.forcing().source_size(system.solution()));
  }
  system.arrays().halo().take_max(change);
  const double least = 1e-10 * change[0];
  if (std::ranges::max(measured.waves) < least)
    std::fill_n(measured.waves.begin(), system.layout().variables, least);
}

void Guards::foresee_sides(Discretization& system, double time) {
  system.preview_given(time);
  const Scales& seen = system.seen_in_ghosts();
  std::array most{seen.highest, -seen.lowest, system.forcing().complaint() ? 1.0 : 0.0};
  system.arrays().halo().take_max(most);
  if (most[2] > 0.0) return;  // A step will meet that, if the run gets so far.
  measured.highest = std::max(measured.highest, most[0]);
  measured.lowest = std::min(measured.lowest, -most[1]);
}

bool Guards::remeasuring_is_due(std::int64_t steps, const PerAxis& speed) const {
  return steps % 32 == 0 || steps < 4 || std::ranges::max(speed) > 1.1 * speed_when_measured ||
         std::ranges::max(measured.waves) == 0.0;
}

void Guards::limit_idle_steps(double step_for_waves, double end_time) {
  longest_step = step_for_waves >= end_time && end_time > 0.0 ? 1e-3 * end_time : 1.05 * longest_step;
}

}  // namespace mdflux
