// -boundary_SIDE_discharge gives the total flow through a side. Its faces share that in proportion to their depths
// at the start of each step.
#include "grid/ghost_places.hpp"
#include "math/bisect.hpp"
#include "physics/water/water.hpp"
#include "settings/domain.hpp"

namespace mdflux {
namespace {

/// The cells along a side, on all ranks.
class CrossSection {
 public:
  CrossSection(double gravity, int axis, int side) : gravity_(gravity), axis_(axis), side_(side) {}

  void measure(const GhostPlaces& places, const Block& solution, int bed_row, const GivenState::TakeMax& take_max) {
    const Grid& grid = places.grid();
    along_ = grid.axes[1 - axis_];
    numbers_.assign(2 * along_.cells, -Scales::infinity);
    const Index edge = side_ == 0 ? 0 : grid.axes[axis_].owned - 1;
    grid.owned()
        .with(axis_, edge, edge + (grid.axes[axis_].is_boundary(side_) ? 1 : 0))
        .for_each_cell([&](const Cell& cell) {
          if (grid.is_solid(cell) || places.kind_at(axis_, side_, cell) != Boundary::given) return;
          const Index face = along_.first + cell[1 - axis_];
          numbers_[2 * face] = std::max(*solution.at(cell)[0], 0.0);
          numbers_[2 * face + 1] = bed_row > 0 ? *solution.at(cell)[bed_row] : 0.0;
        });
    take_max(numbers_);
    spreads_.clear();
    if (std::isinf(std::ranges::max(numbers_)))
      refuse("-", discharge_option(axis_, side_).name,
             " has no way in: no cell on that side is both given and free of solids");
  }

  /// The flow in unit width through the face at a place, toward the inside.
  [[nodiscard]] double share_at(const Place& place, double total) {
    if (total == 0.0 || numbers_.empty()) return 0.0;
    const double position = std::floor((place[1 - axis_] - along_.interval.lower) / along_.dx());
    const Index face = std::clamp<Index>(static_cast<Index>(position), 0, along_.cells - 1);
    if (!spreads_.contains(total)) spreads_[total] = spread_for(total);
    const auto [level, area] = spreads_[total];
    return total * depth(face, level) / area;
  }

 private:
  struct Spread {
    double level;  ///< The faces count as filled to at least this.
    double area;
  };

  /// Zero for a face that is not given.
  [[nodiscard]] double depth(Index face, double level) const {
    return numbers_[2 * face] < 0.0 ? 0.0 : std::max(numbers_[2 * face], level - numbers_[2 * face + 1]);
  }

  template <class Value>
  [[nodiscard]] double summed(double level, Value of_depth) const {
    double sum = 0.0;
    for (Index face = 0; face < along_.cells; ++face) sum += of_depth(depth(face, level));
    return sum * along_.dx();
  }

  /// Water that is too shallow to carry the flow more slowly than its waves is topped up from the lowest bed. So a
  /// dry valley fills from its bottom.
  [[nodiscard]] Spread spread_for(double total) const {
    const auto carries = [&](double level) {
      return summed(level, [this](double h) { return h * std::sqrt(gravity_ * h); }) >= abs(total);
    };
    double level = Scales::infinity;
    for (Index face = 0; face < along_.cells; ++face)
      level = numbers_[2 * face] < 0.0 ? level : std::min(level, numbers_[2 * face + 1]);
    if (!carries(level) && (total > 0.0 || summed(level, std::identity{}) == 0.0)) {
      const double rise = std::cbrt(std::pow(total / along_.dx(), 2) / gravity_);  // One face would then do.
      level =
          std::max(bisect(level, level + 2.0 * rise, std::not_fn(carries), 50), level + 1e-9 * (1.0 + abs(level)));
    }
    return {level, summed(level, std::identity{})};
  }

  double gravity_;
  int axis_, side_;
  GridAxis along_;
  std::vector<double> numbers_;  // The depth and the bed of each face, or −∞ if it is not given.
  std::map<double, Spread> spreads_;
};

}  // namespace

Option discharge_option(int axis, int side) {
  return {side_option(axis, side).name + "_discharge", "FORMULA", "",
          "shallow water: the volume that enters a given side in unit time, in t", Role::defining};
}

void spread_discharge(const Water& water, const Model& model, int axis, int side, GivenState& given) {
  const auto section = std::make_shared<CrossSection>(water.gravity, axis, side);
  given.depends_on_time = true;
  given.follow = [section, bed = water.has_bed ? model.variables() : 0](
                     const GhostPlaces& places, const Block& solution, const GivenState::TakeMax& take_max) {
    section->measure(places, solution, bed, take_max);
  };
  given.values = [=, totals = given.values](const Place& place, double time) {
    Point values = totals(place, time);
    values[1 + axis] = (side == 0 ? 1.0 : -1.0) * section->share_at(place, values[1 + axis]);
    return values;
  };
}

}  // namespace mdflux
