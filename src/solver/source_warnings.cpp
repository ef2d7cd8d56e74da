#include "solver/source_warnings.hpp"

#include <iomanip>

#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {

void SourceWarnings::after_step(Discretization& system, const Progress& progress, double dt, bool is_last) {
  if (!warned_of_thinness_ && (is_last || progress.steps == 1) && world::any(system.forcing().has_unsure_total())) {
    warned_of_thinness_ = true;
    world::warn(
        "the source has a feature that is far thinner than a cell and lies along no axis, so its total may be off "
        "by over 2 %; widen the feature, or use more cells");
  }
  if (!warned_of_chatter_ && system.forcing().may_have_threshold() && (is_last || progress.steps % 8 == 0))
    check_chatter(system, progress.time, dt, is_last);
}

/// A solution may pass through such a jump on its way, so it must be found there twice running, or at the end.
void SourceWarnings::check_chatter(Discretization& system, double time, double dt, bool is_last) {
  const int n = system.model().variables();
  std::vector<double> most(3 * static_cast<std::size_t>(n), -HUGE_VAL);  // Of the chatter, q and −q.
  std::copy_n(system.forcing_at(time).source_chatter(system.solution(), dt).begin(), n, most.begin());
  system.grid().for_each_fluid_cell([&](const Cell& cell) {
    for (int v = 0; v < n; ++v) {
      most[n + v] = std::max(most[n + v], *system.solution().at(cell)[v]);
      most[2 * n + v] = std::max(most[2 * n + v], -*system.solution().at(cell)[v]);
    }
  });
  system.take_max(most);
  int v = 0;
  while (v < n && most[v] <= 0.02 * (most[n + v] + most[2 * n + v])) ++v;
  const bool has_lasted = std::exchange(chattered_before_, v < n) || is_last;
  if (v == n || !has_lasted) return;
  warned_of_chatter_ = true;
  const std::string& name = system.model().description().conserved_names[v];
  world::warn(concat(std::setprecision(3), "the source of ", name, " jumps from one sign to the other as ", name,
                     " changes, so at t = ", time, " it makes ", name, " chatter by up to ", most[v],
                     " where it should hold it still; smooth the jump, as tanh(", name, "/0.01) does for sign(",
                     name, ")"));
}

}  // namespace mdflux
