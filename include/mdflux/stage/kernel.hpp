// What the stepper asks of a spatial scheme: one stage on a line of cells with ghosts,
//
//     output = base − (Δt/Δx) div F̃,      F̃ = carried + Σ_m weight_m Δt^m ∂_t^m F(input).
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "mdflux/stage/rows.hpp"

namespace mdflux {

inline constexpr int max_derivatives = 4;

/// carried + Σ_m weights[m] Δt^m ∂_t^m F. There may be nothing carried.
struct FluxSum {
  std::array<double, max_derivatives> weights{};
  Rows carried;
};

/// A share of a later stage's F̃.
struct Carry {
  FluxSum sum;
  Rows destination;
};

/// Any array that is written may be one that is read.
struct StageTask {
  Rows input;
  int derivatives = 1;  ///< How many of F, F_t, … to evaluate. With none, the base is only limited and checked.
  std::vector<WeightedRows> base;
  FluxSum flux;
  std::vector<Carry> carries;
  Rows output;
  bool output_is_state = true;  ///< If not, it is a time derivative, and is not inspected.
  double lambda = 0.0;          ///< Δt/Δx.
  double fraction = 1.0;        ///< The sum of F̃'s first-derivative weights: the part of a step that it takes.
  double speed = 0.0;           ///< The fastest wave on any rank, for global splitting.
  Index begin = 0;              ///< The cells [begin, end) are updated. A deep halo reaches beyond the owned ones.
  Index end = 0;
  Index owned = 0;
  /// If set, the input's ghosts are still on their way, and this waits for them.
  std::function<void()> await_ghosts;
};

struct BadCell {
  Index cell;
  Point state;
};

struct StageReport {
  double speed = 0.0;        ///< The fastest wave in the output.
  std::int64_t limited = 0;  ///< Owned faces and cells that positivity changed.
  Point left_flux{};         ///< F̃ at the two ends of the owned cells.
  Point right_flux{};
  std::optional<BadCell> bad;  ///< The leftmost owned cell whose state is not valid.
};

/// Magnitudes of the initial data. Every threshold is relative to one of them, so units do not matter.
struct Scales {
  double speed = 0.0;
  double velocity = 0.0;  ///< The largest `velocity_bound`, for an equation that has one.
  Point waves{};          ///< The size of each characteristic variable.
  Point fluxes{};         ///< The size of its flux.
};

class Kernel {
 public:
  virtual ~Kernel() = default;
  virtual StageReport run(const StageTask& task) = 0;
};

}  // namespace mdflux
