#pragma once

#include <array>
#include <map>
#include <memory>
#include <span>
#include <string>

namespace mdflux {

/// A function of one to three arguments that is multilinear between tabulated points, for use in formulas.
class Table {
 public:
  /// The multilinear piece around a point. Along argument d, the upper end has the weight
  /// (at[d] − lower[d]) × inverse_width[d]; an `inverse_width` of 0 means that the piece is constant along d.
  struct Patch {
    std::array<double, 3> lower, inverse_width;
    std::array<double, 8> corners;  ///< Corner k has bit d set for the upper end of argument d.
  };

  virtual ~Table() = default;

  /// The number of arguments.
  [[nodiscard]] virtual int arity() const = 0;

  /// Throws `Error` for a place outside the table, or where a value is missing.
  [[nodiscard]] virtual Patch patch(const std::array<double, 3>& at) const = 0;

  /// The coordinates that it lists along an argument, ascending, and its values there, with the first argument
  /// running fastest. A table that is one piece lists none, and a large one may list only its outermost values.
  [[nodiscard]] virtual std::span<const double> knots(int /*argument*/) const { return {}; }
  [[nodiscard]] virtual std::span<const double> listed_values() const { return {}; }
};

/// Tables that formulas may call by name.
using Tables = std::map<std::string, std::shared_ptr<const Table>>;

}  // namespace mdflux
