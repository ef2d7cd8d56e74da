#include "app/resume.hpp"

#include <iomanip>

#include "io/checkpoint.hpp"

namespace mdflux {
namespace {

/// The sums of a run's progress are over a cell's volume, and this is the old volume over the new.
void rescale_sums(Progress& progress, double factor) {
  for (Point* sums : {&progress.initial.sum, &progress.initial.size, &progress.entered_before, &progress.regridded})
    *sums = factor * *sums;
  for (ExactSum& sum : progress.budget.sums()) {
    const double amount = sum.value();
    sum.clear();
    std::ignore = sum.add({&amount, 1}, factor);
  }
}

/// Returns the checkpoint's sums of the variables, over a new cell's volume.
Point load_from_old_grid(const std::string& path, const OldGrid& old, Solver& solver) {
  Discretization& system = solver.system();
  Regridder regridder(system.model(), old, system.grid(), system.layout());
  const Box& share = regridder.share();
  SolutionView view{{system.grid().dimensions}, system.layout(), [&] { return regridder.old_values(share.begin); }};
  for (int a = 0; a < max_dimensions; ++a) view.box.along[a] = {old.cells[a], share.begin[a], share.size()[a]};
  read_checkpoint_box(path, view, regridder.needs(), regridder.old_values(regridder.needs().begin));
  Progress& progress = solver.progress();
  progress = read_checkpoint_progress(path, view, progress);

  const std::optional<int> unscaled = system.arrays().unscaled();
  regridder.fill(system.solution(), unscaled ? system.arrays()[*unscaled] : Block{},
                 std::ranges::max(progress.speed), solver.runner().ranges());
  const double factor =
      static_cast<double>(system.grid().cell_count()) / static_cast<double>(Box{{}, old.cells}.count());
  rescale_sums(progress, factor);
  return factor * regridder.old_sums();
}

/// Counts what the new grid has added to each total as a source, and tells of it.
void account_for_new_grid(Solver& solver, const Point& before) {
  Discretization& system = solver.system();
  Progress& progress = solver.progress();
  const Totals now =
      measure_totals(system.model(), progress.speed, system.grid(), system.layout(), system.solution());
  std::vector<std::string> amounts;
  for (int v = 0; v < system.model().variables(); ++v) {
    const double added = now.sum[v] - before[v];
    progress.regridded[v] += added;
    if (world::rank() == 0) std::ignore = progress.budget.at(Budget::source, v).add({&added, 1});
    amounts.push_back(concat(std::setprecision(3), added * system.grid().cell_volume(), " to ",
                             system.model().description().conserved_names[v]));
  }
  world::print(concat("  that adds ", joined(amounts), "\n"));
  if (const double added = now.sum[0] - before[0]; abs(added) > 0.01 * std::max(now.size[0], abs(before[0]))) {
    world::warn(concat(std::setprecision(3), "the new grid changes the total of ",
                       system.model().description().conserved_names[0], " from ",
                       before[0] * system.grid().cell_volume(), " to ", now.sum[0] * system.grid().cell_volume()));
  }
}

}  // namespace

void resume(const Settings& settings, Solver& solver, const SolutionView& view) {
  const std::string& path = settings.files.restart;
  const Changes& changes = settings.changes;
  Progress& progress = solver.progress();
  std::optional<Point> old_sums;
  if (changes.old_grid) {
    old_sums = load_from_old_grid(path, *changes.old_grid, solver);
  } else {
    read_checkpoint_solution(path, view);
    progress = read_checkpoint_progress(path, view, progress);
  }
  if (progress.time > settings.stopping.time)
    refuse("-ts_max_time ", settings.stopping.time, " lies before the time of the checkpoint, ", progress.time);
  solver.take_up_checkpoint(!changes.now().empty());
  for (const Change& change : changes.now()) {
    world::print(change.text() + "\n");
    if (change.is_of_grid()) account_for_new_grid(solver, *old_sums);
  }
  if (progress.time == settings.stopping.time && !std::ranges::all_of(changes.now(), &Change::is_of_grid)) {
    world::warn(concat("the change has no time to act, since the checkpoint is already at -ts_max_time ",
                       progress.time, ". A restart replaces its checkpoint unless you give another -checkpoint"));
  }
}

}  // namespace mdflux
