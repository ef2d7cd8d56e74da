#pragma once

#include "forcing/pattern.hpp"
#include "setup/problem.hpp"

namespace mdflux {

/// The patterns that change in time, in a source and beyond given sides. They may move or oscillate faster than any
/// wave, or come and go between two samples. All ranks reach the same answer without a message.
class MovingPatterns {
 public:
  MovingPatterns(const Problem& problem, const PerAxis& cell_size, double end_time);

  /// Halves a step until it is short enough for all of them.
  [[nodiscard]] double resolving_step(double time, double dt) const;

 private:
  struct Watched {
    Pattern pattern;
    Region region;
    bool is_side;
    double range;  // Of its values, or zero if they have no bound.
  };

  void watch(const Formula& formula, const Region& region, bool is_side);
  [[nodiscard]] bool resolves(const Watched& watched, const Range& step) const;
  [[nodiscard]] static bool changes_little(const Watched& watched, const Range& step);
  [[nodiscard]] bool is_near_its_jump(const Watched& watched, Region box) const;
  [[nodiscard]] std::pair<int, double> longest_side(const Pattern& pattern, const Region& box) const;

  PerAxis cell_size_;
  double end_time_;
  std::vector<Watched> watched_;
};

}  // namespace mdflux
