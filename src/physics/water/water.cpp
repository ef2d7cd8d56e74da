// What shallow water adds to a run outside the kernels.
#include "physics/water/water.hpp"

#include "physics/tracers/tracers.hpp"
#include "settings/settings.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

constexpr auto sign_of_bed =
    "-bathymetry is the bed's height, positive upward, so a file of depths needs a minus sign";

/// Water whose surface is flatter than its bed keeps its level, as a lake does. A sheet on a slope keeps its depth.
double depth_on_new_bed(std::span<const Height> old, double bed) {
  const double film = 1e-3 * std::ranges::max(old, {}, &Height::height).height;
  double top = -Scales::infinity;
  for (const Height& cell : old) top = cell.height > film ? std::max(top, cell.base + cell.height) : top;
  double weights = 0.0;
  double depth = 0.0;
  double level = 0.0;
  double fall = 0.0;
  double relief = 0.0;
  for (const auto& [weight, height, base] : old) {
    const double below_top = std::max(top - (base + height), 0.0);  // A bank has the level of the water beside it.
    weights += weight;
    depth += weight * height;
    level -= weight * below_top;
    fall = std::max(fall, below_top);
    relief = std::max(relief, abs(base - bed));
  }
  return fall <= 0.25 * relief ? std::max(top + level / weights - bed, 0.0) : depth / weights;
}

class WaterPhysics final : public Fluid {
 public:
  explicit WaterPhysics(const Water& water) : water_(water) {}

  [[nodiscard]] std::shared_ptr<const Balance> balance() const override { return balance_of(water_); }
  [[nodiscard]] Surfaces surfaces() const override { return Surfaces::tight; }

  [[nodiscard]] std::function<double(const Point&)> pressure_in_product() const override {
    if (!water_.has_bed) return {};
    return [g = water_.gravity](const Point& q) { return 0.5 * g * q[0] * q[0]; };
  }

  [[nodiscard]] HeightRule height_rule() const override { return water_.has_bed ? depth_on_new_bed : nullptr; }

  [[nodiscard]] std::string mapped_parameter() const override { return "manning"; }

  [[nodiscard]] std::optional<Option> total_flow_option(int axis, int side) const override {
    return axis < 2 ? std::optional(discharge_option(axis, side)) : std::nullopt;
  }
  void spread_total_flow(const Model& model, int axis, int side, GivenState& given) const override {
    spread_discharge(water_, model, axis, side, given);
  }

  [[nodiscard]] std::optional<SiteReader> site_reader() const override { return {{terrain_option, read_terrain}}; }

  void check_settings(const Settings& settings) const override {
    const Space& space = settings.method.scheme.space;
    if (water_.manning > 0.0 && space.modal && space.modes == 1) {
      world::warn(
          "-dg_order 1 makes a staircase of the bed, which holds back a flow that is thinner than its steps; use a "
          "higher order");
    }
    warn_of_degrees(settings);
  }

  [[nodiscard]] std::function<void(const Block&)> check_start(const Problem& problem, const Grid& grid,
                                                              const Block& solution) const override {
    if (!water_.has_bed || problem.is_changed || deepest_water(grid, solution) > 0.0) return {};
    const bool is_meant = problem.initial_formula && problem.initial_formula->is_zero(0);
    if (!problem.is_driven()) {
      refuse("nothing is wet at the start, and no source or given side lets water in. ",
             is_meant ? "Give -initial_h, rain with -source_h, or a side's discharge"
                      : concat("The bed's sign is the likely cause: ", sign_of_bed));
    }
    return [grid](const Block& last) {
      if (deepest_water(grid, last) > 0.0) return;
      world::warn(
          concat("nothing was wet at the start, and nothing is at the end. Check the bed's sign: ", sign_of_bed));
    };
  }

  /// Between the points at which it is kept positive, a polynomial's surface may dip under the bed.
  [[nodiscard]] Point probed_state(const Point& q) const override {
    if (!water_.has_bed || q[0] >= 0.0) return q;
    Point dry{};
    dry[water_.dimensions + 1] = q[water_.dimensions + 1];
    return dry;
  }

  /// Dry land has no velocity, and its level is not the water's. So as a sample's depth falls from a tenth of the
  /// nearest sample's to zero, the nearest one's level and velocity take the place of its own.
  void adjust_samples(std::span<double> samples, std::span<const double> nearest) const override {
    const double shallow = water_.has_bed ? 0.1 * nearest[0] : 0.0;
    for (std::size_t first = 0; shallow > 0.0 && first < samples.size(); first += nearest.size()) {
      const auto sample = samples.subspan(first, nearest.size());
      for (std::size_t k = 1; sample[0] < shallow && k < sample.size(); ++k)
        sample[k] = std::lerp(nearest[k], sample[k], sample[0] / shallow);
    }
  }

  [[nodiscard]] std::vector<Option> map_options() const override { return flood_map_options(); }
  [[nodiscard]] std::optional<MapPlan> read_maps(Options& options, const Description& equation) const override {
    return read_flood_maps(options, equation);
  }

 private:
  Water water_;
};

}  // namespace

double deepest_water(const Grid& grid, const Block& solution) {
  double depth = 0.0;
  grid.owned().for_each_cell([&](const Cell& cell) { depth = std::max(depth, *solution.at(cell)[0]); });
  return world::max(depth);
}

std::shared_ptr<const Physics> make_physics(const Water& water) { return std::make_shared<WaterPhysics>(water); }

}  // namespace mdflux
