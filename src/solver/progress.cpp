#include "solver/progress.hpp"

#include "support/world.hpp"

namespace mdflux {

Progress summed_over_ranks(Progress progress) {
  progress.limited = static_cast<std::int64_t>(world::sum(progress.limited));
  world::take_sum(progress.budget.sums());
  return progress;
}

}  // namespace mdflux
