#pragma once

#include <algorithm>

#include "mdflux/dg/kernel.hpp"
#include "mdflux/models/flux_entries.hpp"
#include "mdflux/models/measure.hpp"
#include "mdflux/models/members.hpp"
#include "mdflux/weno/terms.hpp"

namespace mdflux {

/// All of an equation's Model but its kernels, which take far longer to compile.
template <Equation Eq>
class ModelWithoutKernels : public Model {
 public:
  ModelWithoutKernels() {
    description_.name = Eq::name;
    description_.conserved_names = std::vector<std::string>(Eq::conserved_names.begin(), Eq::conserved_names.end());
    description_.primitive_names = description_.conserved_names;
    if constexpr (HasPrimitives<Eq>) {
      std::copy_n(std::begin(Eq::primitive_names), evolving_of<Eq>, description_.primitive_names.begin());
    }
    description_.dimensions = D;
    for (const Parameter& parameter : ModelWithoutKernels::parameters())
      description_.parameter_names.emplace_back(parameter.name);
    if constexpr (HasVectors<Eq>) description_.vectors.assign(Eq::vectors.begin(), Eq::vectors.end());
    for (int axis = 0; axis < D; ++axis) description_.wall_signs[axis] = wall_signs(axis);
    if constexpr (HasCoefficients<Eq>) {
      description_.coefficients.assign(Eq::coefficients.begin(), Eq::coefficients.end());
      if constexpr (HasDerived<Eq>) description_.derived.assign(Eq::derived.begin(), Eq::derived.end());
    }
    if constexpr (Along<Eq>::has_diffusion)
      description_.diffusivities.assign(std::begin(Eq::diffusivities), std::end(Eq::diffusivities));
    description_.takes_axis = TakesAxis<Eq>;
    description_.has_source = HasSource<Eq>;
    description_.has_product = Along<Eq>::has_product;
    description_.has_positive = Along<Eq>::has_positive;
    description_.may_vanish = Along<Eq>::may_vanish();
    description_.has_roe_average = Along<Eq>::has_roe_average;
    description_.has_central_flux = weno::has_central_flux<Eq>;
    description_.unusable_members = unusable_members<Eq>();
  }

  std::vector<Parameter> parameters() override {
    if constexpr (HasParameters<Eq>) {
      const auto list = eq_.parameters();
      return {list.begin(), list.end()};
    }
    return {};
  }

  void prepare() override {
    if constexpr (HasPrepare<Eq>) eq_.prepare();
    description_.has_stiff_source = Along<Eq>::uses_stiff_source(eq_);
  }

  [[nodiscard]] Point to_conserved(const Point& primitive) const override {
    if constexpr (HasPrimitives<Eq>) return to_point<double>(eq_.to_conserved(from_point<double>(primitive)));
    return primitive;
  }

  [[nodiscard]] Point to_primitive(const Point& q) const override {
    if constexpr (HasPrimitives<Eq>) return to_point<double>(eq_.to_primitive(from_point<double>(q)));
    return q;
  }

  [[nodiscard]] Point flux(const Point& q, int axis) const override {
    return to_point(turned<Eq>(along(eq_, axis).flux(turned<Eq>(from_point<Pack>(q), axis)), axis));
  }

  [[nodiscard]] Point jacobian_times(const Point& state, const Point& vector, int axis) const override {
    const auto eq = along(eq_, axis);
    const auto q = turned<Eq>(from_point<Pack>(state), axis);
    const auto d = turned<Eq>(from_point<Pack>(vector), axis);
    StateOf<Eq> change = eq.flux_change(q, d);
    if constexpr (Along<Eq>::has_product) change = change + eq.product(q, d);
    return to_point(turned<Eq>(change, axis));
  }

  [[nodiscard]] double flux_slope(double q, int axis) const override {
    return along(eq_, axis).flux_change(from_point<Pack>({q}), {1.0})[0][0];
  }

  [[nodiscard, gnu::cold]] MemberSample sample(const Point& state, const Point& vector, int axis) const override {
    const auto eq = along(eq_, axis);
    const auto q = turned<Eq>(from_point<Pack>(state), axis);
    const auto d = turned<Eq>(from_point<Pack>(vector), axis);
    const auto turned_back = [axis](const StateOf<Eq>& result) { return to_point(turned<Eq>(result, axis)); };
    MemberSample sample;
    sample.flux_change = turned_back(eq.flux_change(q, d));
    sample.flux_entries = count_flux_entries<Eq>(eq, q);
    sample.max_speed = max_speed(state, axis);
    if constexpr (Along<Eq>::has_product) sample.product = turned_back(eq.product(q, d));
    if constexpr (Along<Eq>::has_roe_average) sample.roe_average = turned_back(eq.roe_average(q, q));
    if constexpr (Along<Eq>::has_two_point_flux)
      sample.two_point_flux = {turned_back(eq.two_point_flux(q, q + d)), turned_back(eq.two_point_flux(q + d, q))};
    if constexpr (Along<Eq>::has_wave_speeds) {
      for (const Pack speed : eq.wave_speeds(q)) sample.wave_speeds.push_back(speed[0]);
    }
    if constexpr (Along<Eq>::has_speeds_between) {
      const SpeedRange<Pack> range = eq.speeds_between(q, q);
      sample.speeds_between = {range.slowest[0], range.fastest[0]};
    }
    if constexpr (Along<Eq>::has_eigenvectors) {
      const auto waves = eq.eigenvectors(q);
      sample.to_waves = to_point(waves.to_waves(d));
      sample.from_waves = turned_back(waves.from_waves(from_point<Pack>(vector)));
    }
    if constexpr (Along<Eq>::has_diffusion) {
      using Series = Taylor<Pack, 2>;
      const auto w = eq.diffused(series_of<Eq, 2>([&](int k) { return k == 0 ? q : d; }));
      std::array<StateOf<Eq, Series>, D> gradient{};
      for (std::size_t v = 0; v < n; ++v) gradient[TakesAxis<Eq> ? axis : 0][v].c[0] = w[v].c[1];
      State<Series, diffusivities_of<Eq>> ones;
      ones.fill(1.0);
      sample.diffusive_flux = turned_back(coefficient_of<0>(eq.diffusive_flux(w, gradient, ones)));
      sample.max_diffusivity = eq.max_diffusivity(coefficient_of<0>(w), coefficient_of<0>(ones))[0];
    }
    return sample;
  }

  [[nodiscard]] std::string defect(const Point& q) const override {
    const auto finite = [](double value) { return std::isfinite(value); };
    if (!std::all_of(q.begin(), q.begin() + n, finite)) return "a value is not finite";
    if constexpr (Along<Eq>::has_positive) {
      const auto quantities = eq_.positive(from_point<Pack>(q));
      for (std::size_t k = 0; k < quantities.size(); ++k) {
        if (quantities[k][0] > 0.0 || (description_.may_vanish && quantities[k][0] == 0.0)) continue;
        return positive_name(k) + (description_.may_vanish ? " is negative" : " is not positive");
      }
    }
    for (int axis = 0; axis < D; ++axis) {
      const Point f = flux(q, axis);
      if (!std::all_of(f.begin(), f.begin() + n, finite)) return "the flux is not finite";
      if (!finite(max_speed(q, axis))) return "the wave speed is not finite";
    }
    return "";
  }

  [[nodiscard]] std::optional<RiemannSolution> riemann_solution(const Point& left,
                                                                const Point& right) const override {
    if constexpr (HasRiemannSolution<Eq>) {
      return eq_.riemann_solution(from_point<double>(left), from_point<double>(right));
    }
    return std::nullopt;
  }

  [[nodiscard, gnu::flatten]] bool admits(const Point& q) const override {
    return std::isfinite(std::accumulate(q.begin(), q.begin() + n, 0.0)) &&
           all(along(eq_, 0).is_physical(from_point<Pack>(q)));
  }

  [[gnu::flatten]] void measure(Rows states, Index count, double least, Scales& scales) const override {
    PackMeter<Eq> measure(eq_);
    for (Index i = 0; i < count; i += simd_width) {
      const auto q = load<n>(states, i);
      measure.add(q, lanes_below(count - i) & (q[0] >= least));
    }
    measure.raise(scales);
  }

  [[gnu::flatten]] bool to_primitive(Rows q, Index count, Rows primitive) const override {
    if constexpr (ConvertsSeries<Eq> && HasToPrimitive<Eq, Pack>) {
      for (Index i = 0; i < count; i += simd_width) store<n>(primitive, i, eq_.to_primitive(load<n>(q, i)));
      return true;
    }
    return false;
  }

  bool to_primitive(SeriesRows q, Index count, SeriesRows primitive) const override {
    if constexpr (ConvertsSeries<Eq>) {
      for_each_series(q, count, [&](const auto& series, Index i) {
        const auto w = eq_.to_primitive(series);
        for (std::size_t v = 0; v < n; ++v) {
          for (std::size_t k = 0; k < w[v].c.size(); ++k) w[v].c[k].store(primitive[k][v] + i);
        }
      });
      return true;
    }
    return false;
  }

  void add_source(SeriesRows q, const Events& events, Index count, Rows sum) const override {
    if constexpr (HasSource<Eq>) {
      for_each_series(q, count, [&]<class Real>(const State<Real, n>& series, Index i) {
        State<Real, max_dimensions> place{0.0, 0.0, 0.0};
        for (int axis = 0; axis < D; ++axis) place[axis].c[0] = Pack::load(events.places[axis] + i);
        Real time = events.time;
        if constexpr (std::tuple_size_v<decltype(time.c)> != 1) time.c[1] = events.time_rate;
        const State<Real, n> source = source_at(series, place, time);
        for (std::size_t v = 0; v < evolving_of<Eq>; ++v)
          (Pack::load(sum[v] + i) + source[v].c.back()).store(sum[v] + i);
      });
    }
  }

  [[nodiscard]] Point slope_beyond(const Point& outward_jump) const override {
    if constexpr (HasSlopeBeyond<Eq>) return to_point(eq_.slope_beyond(from_point<Pack>(outward_jump)));
    return {};
  }

  [[nodiscard]] std::optional<Point> fallback_mean(
      std::span<const std::pair<double, Point>> samples) const override {
    if constexpr (Along<Eq>::has_fallback_mean) {
      std::vector<std::pair<double, StateOf<Eq, double>>> states;
      for (const auto& [weight, q] : samples) states.emplace_back(weight, from_point<double>(q));
      if (const auto mean = along(eq_, 0).fallback_mean(states)) return to_point(*mean);
    }
    return std::nullopt;
  }

 protected:
  [[nodiscard]] const Eq& equation() const { return eq_; }

 private:
  static constexpr int D = dimensions_of<Eq>;
  static constexpr std::size_t n = size_of<Eq>;

  /// A wall reverses the component of each vector that points across it, unless the equation gives its own signs.
  static std::vector<double> wall_signs(int axis) {
    StateOf<Eq, double> signs;
    if constexpr (HasWallSigns<Eq>) {
      signs.fill(1.0);
      std::copy_n(std::begin(Eq::wall_signs), evolving_of<Eq>, signs.begin());
      signs = turned<Eq>(signs, axis);
    } else if constexpr (HasVectors<Eq>) {
      signs.fill(1.0);
      for (const int first : Eq::vectors) signs[first + axis] = -1.0;
    } else {
      return {};
    }
    return {signs.begin(), signs.end()};
  }

  [[nodiscard]] double max_speed(const Point& q, int axis) const {
    return along(eq_, axis).max_speed(turned<Eq>(from_point<Pack>(q), axis))[0];
  }

  template <class Work>
  static void for_each_series(SeriesRows q, Index count, Work work) {
    const auto with_terms = [&]<int K>(std::integral_constant<int, K>) {
      for (Index i = 0; q.size() == K && i < count; i += simd_width) {
        work(series_of<Eq, K>([&](int k) { return load<n>(q[k], i); }), i);
      }
    };
    [&]<int... K>(std::integer_sequence<int, K...>) { (with_terms(std::integral_constant<int, K + 1>{}), ...); }
    (std::make_integer_sequence<int, max_derivatives>{});
  }

  template <class Real>
  [[nodiscard]] auto source_at(const State<Real, n>& q, const State<Real, max_dimensions>& place,
                               const Real& time) const {
    if constexpr (requires { eq_.source(q, place, time); }) {
      return eq_.source(q, place, time);
    } else {
      return eq_.source(q);
    }
  }

  static std::string positive_name(std::size_t k) {
    if constexpr (HasPositiveNames<Eq>) return std::string("the ") + Eq::positive_names[k];
    return "entry " + std::to_string(k) + " of `positive`";
  }

  // Single states go through packs too. A user's unqualified abs or max on a double would find the wrong function.
  template <class Real>
  static StateOf<Eq, Real> from_point(const Point& point) {
    StateOf<Eq, Real> q;
    std::copy_n(point.begin(), n, q.begin());
    return q;
  }

  template <class Real>
  static Point to_point(const StateOf<Eq, Real>& q) {
    Point point{};
    for (std::size_t v = 0; v < n; ++v) point[v] = Pack(q[v])[0];
    return point;
  }

  Eq eq_{};
};

/// The Model of an equation. Naming it compiles both schemes' kernels for that equation.
template <Equation Eq>
class ModelOf : public ModelWithoutKernels<Eq> {
 public:
  static std::unique_ptr<Model> create() { return std::make_unique<ModelOf>(); }

  [[nodiscard]] std::unique_ptr<Kernel> kernel(const SpaceSettings& space, const Scales& scales,
                                               bool keep_positive) const override {
    return kernel_of(this->equation(), space, scales, keep_positive);
  }

  [[nodiscard]] StageStencil stencil(const SpaceSettings& space) const override {
    if (const auto* settings = std::get_if<dg::Settings>(&space)) return dg::stencil(*settings);
    return weno::Kernel<Eq>::stencil(this->equation(), std::get<weno::Settings>(space));
  }

 protected:
  static std::unique_ptr<Kernel> kernel_of(const Eq& eq, const SpaceSettings& space, const Scales& scales,
                                           bool keep_positive) {
    if (const auto* settings = std::get_if<dg::Settings>(&space)) {
      return std::make_unique<dg::Kernel<Eq>>(eq, *settings, scales, keep_positive);
    }
    return std::make_unique<weno::Kernel<Eq>>(eq, std::get<weno::Settings>(space), scales, keep_positive);
  }
};

}  // namespace mdflux
