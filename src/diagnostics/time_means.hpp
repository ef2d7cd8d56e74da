#pragma once

#include "diagnostics/sampler.hpp"

namespace mdflux {

/// The averages of measures over time in each cell, by the trapezoidal rule over the steps.
class TimeMeans {
 public:
  /// The integrals start at `start`, which may lie within a step.
  TimeMeans(std::vector<Measure> measures, double start, const Grid& grid, Sampler& sampler);

  /// Takes the solution at the start, and then after each step. All ranks must call this together.
  void update(const Block& solution, double time);

  /// Gives one of the means along a line. Until they start, that is the present value.
  void read(int mean, const Cell& line, std::span<double> values) const;

  [[nodiscard]] const std::vector<Measure>& measures() const { return measures_; }
  [[nodiscard]] double start() const { return start_; }

  /// Its first rows have the integrals so far, which is all that a checkpoint needs.
  [[nodiscard]] Block storage() const { return block_; }

 private:
  std::vector<Measure> measures_;
  double start_;
  const Grid& grid_;
  Sampler& sampler_;
  std::optional<double> time_;  // Of the last update.
  Field field_;                 // The integrals, and then the values at that time.
  Block block_ = field_.block();
};

}  // namespace mdflux
