#pragma once

#include "diagnostics/differentiator.hpp"
#include "diagnostics/meter.hpp"

namespace mdflux {

/// Evaluates a measure in all of this rank's cells, even one that has derivatives or the sensor.
///
/// A function to be differentiated is first stored for all cells, and the ranks exchange its edges. DG gives such a
/// measure its polynomials' values at the cells' centres, and any other its means.
class Sampler {
 public:
  /// Writes what the sensor says of the solution at a time, as `StageTask::sensed` has it.
  using Sense = std::function<void(double time, const Block& sensed)>;

  /// Takes the values in a stretch of cells along x.
  using Visit = std::function<void(const Cell& first, std::span<const double> values)>;

  /// It can evaluate these `measures`, and any that need no grid. All ranks must make it together.
  Sampler(const std::vector<Measure>& measures, const Quantities& quantities, const Grid& grid,
          const Layout& layout, Sense sense);

  /// All ranks must call this together. If a formula or `visit` throws, this does so on that rank alone, but only
  /// once no other rank waits for it.
  void for_each_stretch(const Measure& measure, const Block& solution, double time, const Visit& visit);

 private:
  /// A function of which derivatives are taken. It is stored in the field that has its number.
  struct Argument {
    int node;
    int pass;  ///< The one that stores it. Later passes have its derivatives.
    Differentiator::Continuations continuations;
  };

  /// A visit to every cell. The last gives the measure, and the others store arguments.
  struct Pass {
    Formula formula;
    std::vector<std::size_t> arguments{};
  };

  struct Plan {
    std::vector<Formula::FromGrid> from_grid;
    std::vector<std::size_t> argument_of{};  ///< For each of those but the sensor.
    std::vector<Argument> arguments{};
    std::vector<Pass> passes{};
  };

  [[nodiscard]] Plan plan_for(const Measure& measure, const Quantities& quantities) const;
  void run_pass(const Plan& plan, int number, const Block& solution, double time, const Visit& visit);
  void read_sensor(const Cell& first, Index count, double* values);

  const Grid& grid_;
  bool is_modal_;
  Meter meter_;
  Sense sense_;
  std::map<std::string, Plan> plans_;  // By the measure's name.
  std::optional<Differentiator> differentiator_;
  std::vector<Field> fields_;
  std::optional<Field> sensed_;
  std::vector<double> rows_;  // One for the measure, and one for each value from the grid.
};

}  // namespace mdflux
