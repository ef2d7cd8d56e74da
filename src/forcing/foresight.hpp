#pragma once

#include "forcing/moving_patterns.hpp"
#include "forcing/signals.hpp"

namespace mdflux {

/// Keeps a step from leaping over what the formulas of a source or a given side will do in time.
class Foresight {
 public:
  /// The problem must outlive it. `end_time` may be infinite.
  Foresight(const Problem& problem, const PerAxis& cell_size, double end_time)
      : problem_(problem), cell_size_(cell_size), end_time_(end_time) {}

  [[nodiscard]] double resolving_step(double time, double dt) {
    if (!problem_.is_driven()) return dt;
    // A run without an end looks ahead to a power of 16, which a restart finds again.
    const double horizon =
        std::isinf(end_time_) ? std::exp2(4.0 * std::ceil(std::log2(time + dt) / 4.0)) : end_time_;
    if (!cache_ || cache_->horizon != horizon)
      cache_ = {horizon, {problem_.forcing_formulas, cell_size_, horizon}, {problem_, cell_size_, horizon}};
    return cache_->signals.resolving_step(time, cache_->patterns.resolving_step(time, dt));
  }

 private:
  struct Cache {
    double horizon;
    Signals signals;
    MovingPatterns patterns;
  };

  const Problem& problem_;
  PerAxis cell_size_;
  double end_time_;
  std::optional<Cache> cache_;
};

}  // namespace mdflux
