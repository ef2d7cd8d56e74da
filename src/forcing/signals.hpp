#pragma once

#include "formula/formula.hpp"
#include "mdflux/stage/box.hpp"

namespace mdflux {

/// The parts of a forcing's formulas that depend on time alone, such as `t > 5` or `gauge(t)`. The CFL condition
/// cannot foresee them, so they limit the step too. All ranks reach the same answer without a message.
class Signals {
 public:
  Signals(const std::vector<Formula>& formulas, const PerAxis& cell_size, double end_time);

  /// Halves a step until it neither leaps over nor blurs what a signal does.
  [[nodiscard]] double resolving_step(double time, double dt) const;

 private:
  struct Signal {
    Formula formula;
    std::vector<double> samples;  // At equal intervals through the run.
    double range;
  };

  [[nodiscard]] double value(const Formula& formula, double time) const;
  [[nodiscard]] bool resolves(const Signal& signal, double time, double dt) const;

  PerAxis cell_size_;
  double end_time_;
  std::vector<Signal> signals_;
};

}  // namespace mdflux
