#pragma once

#include "formula/formula.hpp"
#include "grid/domain.hpp"
#include "mdflux/models/model.hpp"

namespace mdflux {

/// The variables in which a no_slip side makes its ghosts. The equation's first vector is the velocity. A ghost
/// keeps the mirror image's value of any variable that the wall does not hold.
class WallVariables {
 public:
  virtual ~WallVariables() = default;

  /// These convert a row of points in place. They may read and write up to a pack beyond its end.
  virtual void from_states(Rows values, Index count) const = 0;
  virtual void to_states(Rows values, Index count) const = 0;

  /// The place of the energy in a state, if there is one. These variables have the temperature there, and
  /// the diffused ones the energy of a unit mass at rest.
  [[nodiscard]] virtual std::optional<int> energy() const { return std::nullopt; }
};

/// Returns the equation's own, or else its primitive variables.
std::shared_ptr<const WallVariables> wall_variables_of(const std::shared_ptr<const Model>& model);

/// What a no_slip side holds the flow beside it to.
struct NoSlipWall {
  std::shared_ptr<const WallVariables> variables;
  std::vector<int> velocities{};     ///< The places of the velocity's components along the wall.
  std::optional<int> temperature{};  ///< Its place, unless the wall is insulated.
  /// The values of those, each in its place. Without a formula the wall is at rest and insulated.
  std::optional<Formula> formula{};
  std::function<Point(const Place&, double)> values{};
  std::string source{};  ///< The options that gave them, for messages.

  [[nodiscard]] std::vector<int> held() const;

  /// What a ghost gets in place of the value that is `wanted`. Its temperature is bounded, since a ghost of a very
  /// different density would wreck the cells beside it.
  [[nodiscard]] Pack in_ghost(int variable, Pack wanted, Pack image) const {
    constexpr double most_ratio = 8.0;
    return variable == temperature ? min(max(wanted, image / most_ratio), image * most_ratio) : wanted;
  }

  /// Changes a cell's mirror image so that the straight line to it from the cell meets the wall's values.
  [[nodiscard]] Point beyond(const Point& mirrored, const Place& on_side, double time) const;
};

}  // namespace mdflux
