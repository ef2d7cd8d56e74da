#include "solver/trial.hpp"

#include "setup/problem.hpp"
#include "support/world.hpp"

namespace mdflux {

void Trial::add(const StageReport& report) {
  peak_speed_ = larger(peak_speed_, report.speed);
  limited_ += report.limited;
  has_shock_ |= report.has_shock;
  crossing_rate_ = report.crossing_rate;
  diffusivity_ = std::max(diffusivity_, report.diffusivity);
  if (report.bad && !bad_) std::tie(bad_, bad_stage_) = std::pair(report.bad, stages_);
  ++stages_;
}

TrialOutcome Trial::outcome(Halo& halo, const PerAxis& speed, bool stop_wanted, bool outgrown) const {
  const PerAxis& peak = peak_speed_;
  const auto flag = [](bool value) { return value ? 1.0 : 0.0; };
  std::array all{speed[0],
                 speed[1],
                 speed[2],
                 peak[0],
                 peak[1],
                 peak[2],
                 flag(bad_ || complaint_),
                 flag(stop_wanted),
                 flag(outgrown),
                 flag(has_shock_),
                 crossing_rate_,
                 diffusivity_};
  halo.take_max(all);
  return {{all[0], all[1], all[2]},
          {all[3], all[4], all[5]},
          all[6] > 0.0,
          all[7] > 0.0,
          all[8] > 0.0,
          all[9] > 0.0,
          all[10],
          all[11]};
}

void Trial::throw_complaint() const {
  world::together([&] {
    if (complaint_) std::rethrow_exception(complaint_);
  });
}

std::string Trial::describe_failure(const Model& model, const Grid& grid) const {
  // The earliest stage, since later ones only spread its damage, and then the lowest rank.
  const int ranks = world::ranks();
  const auto first = -world::max(bad_ ? -(bad_stage_ * ranks + world::rank()) : std::numeric_limits<int>::min());
  const int reporter = static_cast<int>(std::fmod(first, ranks));
  std::string text;
  if (world::rank() == reporter && bad_) {
    const auto& [cell, state] = *bad_;
    const std::string defect = model.defect(state);
    text = concat("at ", describe_place(grid.place(cell), grid.dimensions), " (cell ",
                  describe_counts(grid.first() + cell, grid.dimensions, ", "),
                  "): ", defect.empty() ? "the solution has blown up" : defect, " (", describe_state(model, state),
                  ")");
  }
  world::broadcast(text, reporter);
  return text;
}

}  // namespace mdflux
