// What the stepper asks of a spatial scheme: one stage on a box of cells with ghosts,
//
//     output = base − Δt div F̃,      F̃ = carried + Σ_m weight_m Δt^m ∂_t^m F(input).
//
// A source, and any other term that is no divergence, is summed in the cells with the same weights.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "mdflux/stage/scales.hpp"
#include "mdflux/stage/sides.hpp"

namespace mdflux {

class Solids;

/// What is added to the time derivative of the state, as a kernel sees it.
class Source {
 public:
  virtual ~Source() = default;

  /// Writes Δt times one coefficient of the source's series in t/Δt, from as many coefficients of the state's. A
  /// line has the rows of each of a cell's nodes in turn. `corner` is the rank's cell in column 0.
  virtual void evaluate(std::span<const WeightedRows> series, const Cell& corner, Span span, Rows result) = 0;
};

/// The formulas that an equation's diffusive flux takes, such as a viscosity, as a kernel sees them.
class DiffusivityFormulas {
 public:
  virtual ~DiffusivityFormulas() = default;

  /// Their values, if those are the same everywhere and always. If not, this is null.
  [[nodiscard]] virtual const Point* constants() const = 0;

  /// Writes one coefficient of each one's series in t/Δt, from as many coefficients of the state's. It may write
  /// up to a pack beyond the span. `corner` is the rank's cell in column 0.
  virtual void evaluate(std::span<const Rows> series, const Cell& corner, Span span, Rows result) = 0;
};

/// carried + Σ_m weights[m] Δt^m ∂_t^m F. There may be nothing carried. An array of fluxes has the rows of each
/// axis in turn, then the change in any higher modes, and then that in the means which is no divergence.
struct FluxSum {
  std::array<double, max_derivatives> weights{};
  Block carried;
};

/// A share of a later stage's F̃.
struct Carry {
  FluxSum sum;
  Block destination;
};

struct WeightedBlock {
  double weight;
  Block block;
};

/// Any array that is written may be one that is read.
struct StageTask {
  Block input;
  int derivatives = 1;  ///< How many of F, F_t, … to evaluate. With none, the base is only limited and checked.
  std::vector<WeightedBlock> base;
  FluxSum flux;
  std::vector<Carry> carries;
  Block output;
  bool output_is_state = true;  ///< If not, it is a time derivative, and is not inspected.
  bool follows_stage = false;   ///< Whether the arrays' cells are as this kernel's last stage of a step left them.
  Source* source = nullptr;
  DiffusivityFormulas* diffusivities = nullptr;
  FluxConstraints* constraints = nullptr;
  const Solids* solids = nullptr;
  Tally* tally = nullptr;  ///< Null if the stage's change is no part of the step's.
  Block coefficients;      ///< For DG, a state whose coefficients positivity has not scaled.
  Block stiff_factors;     ///< If set, its one row multiplies the equation's stiff source.
  /// If set, a sensor writes a row here for the lower faces of each axis: 2 at a shock, 1 at a contact, and else 0.
  Block sensed;
  double dt = 0.0;
  PerAxis lambda{};            ///< Δt/Δx.
  PerAxis cells_per_length{};  ///< 1/Δx.
  double step_share = 1.0;     ///< The sum of F̃'s first-derivative weights: the part of a step that it takes.
  PerAxis speed{};             ///< The fastest wave on any rank, for global splitting.
  PerAxis step_speed{};        ///< The same at the start of the step, for any scheme.
  Box updated;                 ///< With a deep halo this reaches beyond the owned cells.
  Cell owned{};                ///< How many there are along each axis.
  Sides is_boundary{};         ///< Where the owned cells end at a side of the domain that is not periodic.
  Sides is_constrained{};      ///< Those of them that have `constraints`.
  Sides needs_upwinding{};     ///< Those that are not mirrors throughout.
  Sides has_neighbour{};       ///< Where the ghosts come from another rank.
  /// If set, those ghosts of the input are still on their way, and this waits for them.
  std::function<void()> await_ghosts;
};

struct BadCell {
  Cell cell;
  Point state;
};

struct StageReport {
  PerAxis speed{};  ///< The fastest wave in the output.
  /// The most cells that a wave crosses in unit time, if the scheme knows a closer bound than the sum over the
  /// axes.
  double crossing_rate = 0.0;
  double diffusivity = 0.0;    ///< The largest in the input, beside an owned face.
  bool has_shock = false;      ///< Whether a sensor handed an owned face from a central flux to an upwind one.
  std::int64_t limited = 0;    ///< Owned faces and cells that positivity changed.
  std::optional<BadCell> bad;  ///< The first owned cell whose state is not valid.
};

class Kernel {
 public:
  virtual ~Kernel() = default;
  virtual StageReport run(const StageTask& task) = 0;

  /// The most cells that a tile has along x, and in 3D along y.
  [[nodiscard]] virtual Cell largest_tile() const = 0;
};

}  // namespace mdflux
