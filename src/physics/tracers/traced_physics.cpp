// Outside the kernels a fluid does what it would without tracers, and its concentrations stay as they are.
#include "boundary/balance_of_part.hpp"
#include "physics/tracers/tracers.hpp"

namespace mdflux {
namespace {

class TracedBalance final : public BalanceOfPart {
 public:
  explicit TracedBalance(const Tracers& tracers) : BalanceOfPart(balance_for(*tracers.fluid)), tracers_(tracers) {}

  [[nodiscard]] bool is_carried(int variable) const override {
    return variable >= tracers_.first() || of_part().is_carried(variable);
  }

  [[nodiscard]] std::optional<Point> given_state(const Model& /*model*/, const Column& column, const FarField& far,
                                                 const GivenState& given, const Point& values,
                                                 const Point& inside) const override {
    const std::optional<Point> of_fluid =
        of_part().given_state(*tracers_.fluid, column, part_of(far), given, part(values), part(inside));
    if (!of_fluid) return std::nullopt;
    Point q = whole(*of_fluid, inside);
    for (int v = tracers_.first(); v < tracers_.first() + tracers_.count(); ++v) {
      if (given.entries[v] != GivenState::Entry::open)
        q[v] = given.entries[v] == GivenState::Entry::primitive ? q[0] * values[v] : values[v];
    }
    return q;
  }

 private:
  [[nodiscard]] Point part(const Point& q) const override { return tracers_.without(q); }
  [[nodiscard]] Point whole(const Point& of_part, const Point& like) const override {
    return tracers_.with_those_of(like, of_part);
  }

  Tracers tracers_;
};

class TracersAtWall final : public WallVariables {
 public:
  explicit TracersAtWall(const Tracers& tracers)
      : of_fluid_(wall_variables_of(tracers.fluid)), rows_{tracers.first(), tracers.first() + tracers.count()} {}

  void from_states(Rows values, Index count) const override {
    combine_with_mass(values, count, std::divides{});
    of_fluid_->from_states(values, count);
  }

  void to_states(Rows values, Index count) const override {
    of_fluid_->to_states(values, count);
    combine_with_mass(values, count, std::multiplies{});
  }

  [[nodiscard]] std::optional<int> energy() const override { return of_fluid_->energy(); }

 private:
  template <class Operation>
  void combine_with_mass(Rows values, Index count, Operation operation) const {
    for (Index v = rows_.begin; v < rows_.end; ++v)
      std::transform(values[v], values[v] + count, values[0], values[v], operation);
  }

  std::shared_ptr<const WallVariables> of_fluid_;
  Span rows_;
};

class TracedPhysics final : public Physics {
 public:
  explicit TracedPhysics(Tracers tracers) : tracers_(std::move(tracers)) {}

  [[nodiscard]] bool needs_check() const override { return false; }
  [[nodiscard]] std::shared_ptr<const Balance> balance() const override {
    return std::make_shared<TracedBalance>(tracers_);
  }
  [[nodiscard]] std::shared_ptr<const WallVariables> wall_variables() const override {
    return std::make_shared<TracersAtWall>(tracers_);
  }
  [[nodiscard]] Point probed_state(const Point& q) const override {
    return tracers_.with_those_of(q, fluid_->probed_state(tracers_.without(q)));
  }

  [[nodiscard]] std::map<std::string, std::string> formulas() const override { return fluid_->formulas(); }
  [[nodiscard]] Surfaces surfaces() const override { return fluid_->surfaces(); }
  [[nodiscard]] std::function<double(const Point&)> pressure_in_product() const override {
    return fluid_->pressure_in_product();
  }
  [[nodiscard]] HeightRule height_rule() const override { return fluid_->height_rule(); }
  [[nodiscard]] std::string mapped_parameter() const override { return fluid_->mapped_parameter(); }
  [[nodiscard]] std::optional<Option> total_flow_option(int axis, int side) const override {
    return fluid_->total_flow_option(axis, side);
  }
  void spread_total_flow(const Model& model, int axis, int side, GivenState& given) const override {
    fluid_->spread_total_flow(model, axis, side, given);
  }
  void check_settings(const Settings& settings) const override { fluid_->check_settings(settings); }
  void fit_to_data(const Problem& problem, Description& equation) const override {
    fluid_->fit_to_data(problem, equation);
  }
  [[nodiscard]] std::function<void(const Block&)> check_start(const Problem& problem, const Grid& grid,
                                                              const Block& solution) const override {
    return fluid_->check_start(problem, grid, solution);
  }
  void adjust_samples(std::span<double> samples, std::span<const double> nearest) const override {
    fluid_->adjust_samples(samples, nearest);
  }
  [[nodiscard]] std::vector<Option> map_options() const override { return fluid_->map_options(); }
  [[nodiscard]] std::optional<MapPlan> read_maps(Options& options, const Description& equation) const override {
    return fluid_->read_maps(options, equation);
  }

 private:
  Tracers tracers_;
  std::shared_ptr<const Physics> fluid_ = physics_of(*tracers_.fluid);
};

}  // namespace

std::shared_ptr<const Physics> traced_physics(const Tracers& tracers) {
  return std::make_shared<TracedPhysics>(tracers);
}

}  // namespace mdflux
