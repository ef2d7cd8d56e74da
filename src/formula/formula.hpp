#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "formula/arguments.hpp"
#include "formula/parser.hpp"
#include "formula/table.hpp"

namespace mdflux {

namespace formula {
class Program;
struct Node;
}  // namespace formula

/// Formulas that other formulas may use by name.
using Lets = std::map<std::string, FormulaText>;

/// Refuses a let that is broken or defined through itself, and a name of a let or table that is malformed, built
/// in, or one of the equation's `variables`. Lets may use those variables, the tables, and what the equation
/// offers.
void check_lets(const Lets& lets, const std::vector<std::string>& variables, const Tables& tables = {},
                const Lets& offered = {});

/// The name of what the central flux's sensor says of a cell.
inline constexpr auto sensor_name = "sensor";

/// What `Formula::uses` knows the built-in random(k) by, since a user's let or table may be called random.
inline constexpr auto random_call = "random()";

/// A user's formula, or several that are evaluated together, such as those of a state's variables. A formula and
/// its copies share their working memory, so only one thread may use them.
class Formula {
 public:
  static constexpr std::size_t max_length = formula::max_length;
  static constexpr std::size_t max_lets = 256;
  static constexpr std::size_t max_from_grid = 64;

  /// Where a grid starts, and how many cells it has along each axis.
  struct Cells {
    std::array<double, 3> lower{};
    std::array<Index, 3> counts{1, 1, 1};
  };

  /// Which names have a meaning.
  struct Scope {
    int dimensions = 1;
    bool has_time = false;
    Lets lets{};
    std::vector<std::string> variables{};  ///< A name that is listed twice means the first.
    Tables tables{};
    Lets offered{};         ///< By the equation. Any other meaning of such a name comes first.
    bool has_grid = false;  ///< Whether the formula is evaluated in all cells at once, so that it may use FromGrid.
    std::optional<Cells> cells{};  ///< If set, the formula may use random(k).
  };

  /// A value that needs the cells around: ddx(f), ddy(f) or ddz(f), or with no axis the sensor. Whoever evaluates
  /// the formula passes these in order, after the scope's variables.
  struct FromGrid {
    std::optional<int> axis;
    int argument = 0;  ///< The node of f. It uses only earlier ones of these values.

    bool operator==(const FromGrid&) const = default;
  };

  using Arguments = formula::Arguments;
  using Line = formula::Line;

  /// Refuses a formula that is broken, or that uses a name with no meaning in the scope or with two, even through a
  /// let.
  Formula(const std::vector<FormulaText>& components, const Scope& scope);

  /// Writes one value for each component. A table is asked only if the branch that calls it is taken, and its
  /// `Error` passes through.
  void evaluate(const Arguments& arguments, std::span<double> values) const;

  /// Writes rows of Taylor coefficients in τ, by [component][coefficient], which must not overlap the line's rows.
  /// Every component is evaluated, but a null row is not written. A point's result does not depend on the other
  /// points, and its coefficient 0 is the value above. Only the first call allocates memory.
  void evaluate(const Line& line, std::span<const std::array<double*, 4>> results) const;

  /// The value of the first component. The second form gives NaN where a table has no value.
  double operator()(const Arguments& arguments) const;
  [[nodiscard]] double value_or_nan(const Arguments& arguments) const;

  /// Whether any component uses a name such as "y", "dx", "t" or that of a let, variable or table, itself or
  /// through lets.
  [[nodiscard]] bool uses(const std::string& name) const;

  /// Whether a component is the constant 0.
  [[nodiscard]] bool is_zero(std::size_t component) const;

  /// Its graph of operations, and some nodes of that as a formula of their own.
  [[nodiscard]] const formula::Program& program() const;
  [[nodiscard]] Formula part(int node) const { return parts({node}); }
  [[nodiscard]] Formula parts(const std::vector<int>& nodes) const;
  /// The formula of another graph, which may call this one's tables.
  [[nodiscard]] Formula with_graph(std::vector<formula::Node> nodes, std::vector<int> results) const;

  [[nodiscard]] const std::vector<FromGrid>& from_grid() const;

  /// The largest parts that depend on time and on neither place nor variables, each as a formula of its own.
  [[nodiscard]] std::vector<Formula> parts_in_time() const;

  /// Whether the variables go only through arithmetic and roots, and through no function, table or comparison.
  /// A quotient such as q/(q + 0.01), whose divisor is more than one variable, counts as a function.
  [[nodiscard]] bool is_algebraic_in_variables() const;

 private:
  struct Engine;

  explicit Formula(std::shared_ptr<Engine> engine) : engine_(std::move(engine)) {}

  std::shared_ptr<Engine> engine_;
};

}  // namespace mdflux
