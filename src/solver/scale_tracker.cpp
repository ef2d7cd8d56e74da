#include "solver/scale_tracker.hpp"

#include "setup/scales.hpp"

namespace mdflux {

void ScaleTracker::remeasure() {
  Guards& guards = *progress_.guards;
  Scales& measured = guards.measured;
  const Model& model = system_.model();
  const int size = model.description().size();
  const Block solution = system_.solution();
  const Point sizes = system_.sizes_in(solution);

  // A nearly empty cell may move as fast as the bounds allow, and must not raise them.
  const double least = model.description().has_positive && size > 1
                           ? std::max(0.01 * sizes[0], near_empty_level(model, measured))
                           : -Scales::infinity;
  Scales seen = runner_.seen_in_ghosts();
  system_.grid().for_each_fluid_run(
      [&](const Cell& first, Index count) { model.measure(solution.at(first), count, least, seen); });
  std::vector<double> numbers = as_maxima(seen, size);
  numbers.push_back(system_.source_rate(solution, progress_.time, sizes, measured));
  system_.take_max(numbers);

  guards.source_rate = numbers.back();
  guards.speed_when_measured = std::ranges::max(progress_.speed);
  seen = from_maxima(numbers, size);
  if (system_.forcing().source() != nullptr) seen.velocity *= 1.5;  // It may rise before the next measurement.
  if (!outgrows(seen, measured, size)) return;
  // A margin spares a range that keeps growing a new kernel in every step.
  const double margin =
      size == 1 ? 0.05 * (std::max(seen.highest, measured.highest) - std::min(seen.lowest, measured.lowest)) : 0.0;
  if (seen.highest > measured.highest) seen.highest += margin;
  if (seen.lowest < measured.lowest) seen.lowest -= margin;
  measured = merged(measured, seen, size);
}

bool ScaleTracker::remeasuring_is_due() const {
  const Guards& guards = *progress_.guards;
  return progress_.steps % 32 == 0 || progress_.steps < 4 ||
         std::ranges::max(progress_.speed) > 1.1 * guards.speed_when_measured ||
         std::ranges::max(guards.measured.waves) == 0.0;
}

void ScaleTracker::allow_for_source(double dt) {
  std::array change{0.0};
  for (const double time : {progress_.time, progress_.time + dt})
    change[0] = std::max(change[0], dt * system_.forcing_at(time).source_size(system_.solution()));
  system_.take_max(change);
  const double least = 1e-10 * change[0];
  Point& waves = progress_.guards->measured.waves;
  if (std::ranges::max(waves) < least) std::fill_n(waves.begin(), system_.layout().variables, least);
}

void ScaleTracker::foresee_sides(double time) {
  runner_.preview_sides(time);
  const Scales& seen = runner_.seen_in_ghosts();
  std::array most{seen.highest, -seen.lowest, system_.forcing().complaint() ? 1.0 : 0.0};
  system_.take_max(most);
  if (most[2] > 0.0) return;  // A step will meet that, if the run gets so far.
  Scales& measured = progress_.guards->measured;
  measured.highest = std::max(measured.highest, most[0]);
  measured.lowest = std::min(measured.lowest, -most[1]);
}

}  // namespace mdflux
