#pragma once

#include "grid/field.hpp"
#include "setup/scales.hpp"

namespace mdflux::test {

/// A Taylor step on a box of cells with so many `ghosts`, for tests and benchmarks of a kernel.
struct OneStage {
  OneStage(int dimensions, int rows, const Box& cells, int ghosts, int derivatives)
      : all(cells.grown(dimensions, ghosts)), input(rows, all), output(rows, all) {
    task.input = input.block();
    task.derivatives = derivatives;
    task.base = {{1.0, task.input}};
    task.flux.weights = {1.0, 1.0 / 2, 1.0 / 6, 1.0 / 24};
    task.output = output.block();
    std::fill_n(task.lambda.begin(), dimensions, 0.05);
    std::fill_n(task.speed.begin(), dimensions, 3.0);
    task.step_speed = task.speed;
    task.updated = cells;
    task.owned = cells.end;
  }

  /// Sets the point values or the means, and returns their scales.
  Scales fill(const Model& model, const std::function<Point(const Cell&)>& primitive) {
    StateMeter meter(model);
    all.for_each_cell([&](const Cell& cell) {
      const Point q = model.to_conserved(primitive(cell));
      meter.add(q);
      for (int v = 0; v < model.description().size(); ++v) *task.input.at(cell)[v] = q[v];
    });
    return completed(model, meter.scales());
  }

  Box all;
  Field input, output;
  StageTask task;
};

}  // namespace mdflux::test
