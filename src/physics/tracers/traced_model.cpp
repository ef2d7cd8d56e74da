// A fluid with its tracers, as one equation.
#include "forcing/series_formula.hpp"
#include "physics/tracers/tracers.hpp"
#include "setup/scales.hpp"

namespace mdflux {
namespace {

class TracedModel final : public Model {
 public:
  explicit TracedModel(Tracers tracers) : tracers_(std::move(tracers)) {
    description_ = fluid_.description();
    for (const std::string& name : tracers_.names) {
      description_.primitive_names.push_back(name);
      description_.conserved_names.push_back(description_.conserved_names[0] + "_" + name);
    }
    for (int axis = 0; axis < description_.dimensions; ++axis)
      description_.wall_signs[axis].insert(description_.wall_signs[axis].begin() + first_, count_, 1.0);
    description_.passengers = count_;
    description_.optional += count_;
  }

  // The fluid has its parameters already, and no source of its own.
  std::vector<Parameter> parameters() override { return {}; }
  void prepare() override {}
  void add_source(SeriesRows /*q*/, const Events& /*events*/, Index /*count*/, Rows /*sum*/) const override {}

  [[nodiscard]] Point to_conserved(const Point& w) const override {
    return with(fluid_.to_conserved(tracers_.without(w)), [&](int v) { return w[0] * w[v]; });
  }

  [[nodiscard]] Point to_primitive(const Point& q) const override {
    return with(fluid_.to_primitive(tracers_.without(q)), [&](int v) { return concentration(q[0], q[v]); });
  }

  [[nodiscard]] Point flux(const Point& q, int axis) const override {
    return tracers_.with_those_of(q, fluid_.flux(tracers_.without(q), axis));
  }

  [[nodiscard]] Point jacobian_times(const Point& q, const Point& d, int axis) const override {
    const double volume = per_mass(q[0]);
    return with(fluid_.jacobian_times(tracers_.without(q), tracers_.without(d), axis),
                [&](int v) { return volume * (q[v] * d[1 + axis] + q[1 + axis] * (d[v] - volume * q[v] * d[0])); });
  }

  [[nodiscard]] double flux_slope(double q, int axis) const override { return fluid_.flux_slope(q, axis); }

  [[nodiscard]] MemberSample sample(const Point& q, const Point& d, int axis) const override {
    return fluid_.sample(tracers_.without(q), tracers_.without(d), axis);
  }

  [[nodiscard]] std::string defect(const Point& q) const override {
    return are_finite(q) ? fluid_.defect(tracers_.without(q)) : "a value is not finite";
  }

  [[nodiscard]] bool admits(const Point& q) const override {
    return are_finite(q) && fluid_.admits(tracers_.without(q));
  }

  /// Fluid that outruns the place x/t came from the left.
  [[nodiscard]] std::optional<RiemannSolution> riemann_solution(const Point& left,
                                                                const Point& right) const override {
    std::optional<RiemannSolution> solution =
        fluid_.riemann_solution(tracers_.without(left), tracers_.without(right));
    if (!solution) return solution;
    for (const Point& side : {left, right}) {
      const double velocity = side[1] * per_mass(side[0]);
      if (tracers_.without(left) == tracers_.without(right)) solution->fan = {velocity, velocity};
    }
    solution->at = [tracers = tracers_, at = solution->at, left, right](double xi) {
      const Point q = at(xi);
      return tracers.with_those_of(right[0] == 0.0 || (left[0] > 0.0 && q[1] > xi * q[0]) ? left : right, q);
    };
    return solution;
  }

  void measure(Rows states, Index count, double least, Scales& scales) const override {
    fluid_.measure(rows_of_fluid(states, count, 0), count, least, scales);
  }

  bool to_primitive(Rows q, Index count, Rows primitive) const override {
    fluid_.to_primitive(rows_of_fluid(q, count, 0), count, primitive);
    finish_primitives<1>({&q, 1}, count, {&primitive, 1});
    return true;
  }

  bool to_primitive(SeriesRows q, Index count, SeriesRows primitive) const override {
    std::array<Rows, max_derivatives> of_fluid;
    for (std::size_t k = 0; k < q.size(); ++k) of_fluid[k] = rows_of_fluid(q[k], count, k);
    fluid_.to_primitive({of_fluid.data(), q.size()}, count, primitive);
    constexpr std::array finish{&TracedModel::finish_primitives<1>, &TracedModel::finish_primitives<2>,
                                &TracedModel::finish_primitives<3>, &TracedModel::finish_primitives<4>};
    (this->*finish.at(q.size() - 1))(q, count, primitive);
    return true;
  }

  [[nodiscard]] Point slope_beyond(const Point& outward_jump) const override {
    return tracers_.with_those_of({}, fluid_.slope_beyond(tracers_.without(outward_jump)));
  }

  [[nodiscard]] std::shared_ptr<const Physics> physics() const override { return traced_physics(tracers_); }

  [[nodiscard]] std::optional<Point> fallback_mean(
      std::span<const std::pair<double, Point>> samples) const override {
    std::vector<std::pair<double, Point>> of_fluid;
    Point sum{};
    for (const auto& [weight, q] : samples) {
      of_fluid.emplace_back(weight, tracers_.without(q));
      sum = sum + weight * q;
    }
    const std::optional<Point> mean = fluid_.fallback_mean(of_fluid);
    return mean ? std::optional(tracers_.with_those_of(sum, *mean)) : std::nullopt;
  }

  [[nodiscard]] std::unique_ptr<Kernel> kernel(const SpaceSettings& space, const Scales& scales,
                                               bool keep_positive) const override {
    return fluid_.kernel(with_tracers(space, {keep_positive, scales.passengers, near_empty_level(fluid_, scales)}),
                         scales, keep_positive);
  }

  [[nodiscard]] StageStencil stencil(const SpaceSettings& space) const override {
    return fluid_.stencil(with_tracers(space, {}));
  }

 private:
  /// A quotient gives back a concentration of one exactly, which a product with 1/ρ does not.
  template <class Real>
  static Real concentration(const Real& mass, const Real& amount) {
    return select(per_mass(mass) > 0.0, amount / mass, Real(0.0));
  }

  template <class Value>
  [[nodiscard]] Point with(const Point& of_fluid, Value value) const {
    Point q = tracers_.with_those_of({}, of_fluid);
    for (int v = first_; v < first_ + count_; ++v) q[v] = value(v);
    return q;
  }

  [[nodiscard]] bool are_finite(const Point& q) const {
    return std::all_of(&q[first_], &q[first_] + count_, [](double amount) { return std::isfinite(amount); });
  }

  /// The fluid wants any coefficients right after its variables.
  [[nodiscard]] Rows rows_of_fluid(Rows q, Index count, std::size_t buffer) const {
    if (coefficients_ == 0) return q;
    const Rows rows = buffers_[buffer].with_room_for(count);
    copy(q, first_, {0, count}, rows);
    copy(q.from_row(first_ + count_), coefficients_, {0, count}, rows.from_row(first_));
    return rows;
  }

  template <int K>
  void finish_primitives(SeriesRows q, Index count, SeriesRows primitive) const {
    for (int k = 0; k < K; ++k)
      copy(q[k].from_row(first_ + count_), coefficients_, {0, count}, primitive[k].from_row(first_ + count_));
    for (int v = first_; v < first_ + count_; ++v) {
      for (Index i = 0; i < count; i += simd_width) {
        Taylor<Pack, K> mass, amount;
        for (int k = 0; k < K; ++k)
          std::tie(mass.c[k], amount.c[k]) = std::pair(Pack::load(q[k][0] + i), Pack::load(q[k][v] + i));
        Taylor<Pack, K> c = concentration(mass, amount);
        if constexpr (K == 1) c.c[0] = concentration(mass.c[0], amount.c[0]);
        for (int k = 0; k < K; ++k) c.c[k].store(primitive[k][v] + i);
      }
    }
  }

  [[nodiscard]] SpaceSettings with_tracers(SpaceSettings space, const Limiting& limiting) const {
    if (auto* settings = std::get_if<dg::Settings>(&space)) {
      settings->passengers = {count_, [=, this, order = settings->order](const Sweep& sweep) {
                                return dg_tracers(tracers_, sweep, order, limiting);
                              }};
      return space;
    }
    auto& settings = std::get<weno::Settings>(space);
    const int width = tracers_.diffuse() ? weno::diffusive_width : weno::stencil(settings).derivative.width;
    settings.passengers = {
        count_, width, [=, this](const Sweep& sweep) { return weno_tracers(tracers_, sweep, width, limiting); }};
    return space;
  }

  Tracers tracers_;
  const Model& fluid_ = *tracers_.fluid;
  int first_ = tracers_.first();
  int count_ = tracers_.count();
  int coefficients_ = fluid_.description().size() - first_;
  mutable std::array<RowBuffer, max_derivatives> buffers_{RowBuffer(max_variables), RowBuffer(max_variables),
                                                          RowBuffer(max_variables), RowBuffer(max_variables)};
};

}  // namespace

Point Tracers::without(const Point& q) const {
  Point of_fluid{};
  std::copy(q.begin() + first() + count(), q.end(), std::copy_n(q.begin(), first(), of_fluid.begin()));
  return of_fluid;
}

Point Tracers::with_those_of(const Point& other, const Point& of_fluid) const {
  Point q = of_fluid;
  std::shift_right(q.begin() + first(), q.end(), count());
  const double volume = per_mass(other[0]);
  for (int v = first(); v < first() + count(); ++v) q[v] = q[0] * (volume * other[v]);
  return q;
}

std::shared_ptr<Model> traced_model(const Tracers& tracers) { return std::make_shared<TracedModel>(tracers); }

}  // namespace mdflux
