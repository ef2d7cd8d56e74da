// What the author of an equation is told of each kind of mistake. No kernel is compiled here.
#include "checks/equation_check.hpp"

#include <gmock/gmock.h>

#include <random>

#include "checks/typical_states.hpp"
#include "math/eigenvalues.hpp"
#include "mdflux/models/model_of.hpp"
#include "physics/builtin.hpp"
#include "settings/formulas.hpp"
#include "setup/physics.hpp"
#include "solve.hpp"

namespace mdflux::test::equation_check_test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(Taylor, GivesTheSeriesOfSineAndCosine) {
  Taylor<double, 4> t(0.0);
  t.c[1] = 1.0;
  const double s = std::sin(1.0);
  const double c = std::cos(1.0);
  const auto near = [](std::array<double, 4> terms) {
    return testing::Pointwise(testing::DoubleNear(1e-15), terms);
  };
  EXPECT_THAT(sin(1.0 + t + t * t).c, near({s, c, c - s / 2, -s - c / 6}));
  EXPECT_THAT(cos(1.0 + t + t * t).c, near({c, -s, -s - c / 2, -c + s / 6}));
}

TEST(Taylor, MultipliesAndDividesInPlace) {
  Taylor<double, 3> t(0.0);
  t.c[1] = 1.0;
  auto series = 1.0 + t;
  series *= series;
  series *= 6.0;
  series /= 1.0 - t;
  series /= 2.0;
  EXPECT_THAT(series.c, ElementsAre(3.0, 9.0, 12.0));
  EXPECT_TRUE(series >= 3.0 && series <= 3.0);
  EXPECT_FALSE(series >= 4.0 || series <= 2.0);
}

TEST(Eigenvalues, AreThoseOfATridiagonalMatrixInAnyUnits) {
  for (const double unit : {1.0, 1e9}) {
    std::vector<Point> columns(max_variables);
    for (int k = 1; k < max_variables; ++k) {
      columns[k][k - 1] = k % 2 == 0 ? unit : 1.0 / unit;
      columns[k - 1][k] = 1.0 / columns[k][k - 1];
    }
    const auto found = eigenvalues(columns);
    ASSERT_EQ(found.size(), max_variables);
    for (int k = 0; k < max_variables; ++k)
      EXPECT_LT(std::abs(found[k] + 2.0 * std::cos((k + 1) * std::numbers::pi / (max_variables + 1))), 1e-12);
  }
}

TEST(Eigenvalues, OfACycleAreTheRootsOfUnity) {
  const auto found = eigenvalues({{0, 1, 0}, {0, 0, 1}, {1, 0, 0}});
  ASSERT_EQ(found.size(), 3);
  for (const auto root : found) EXPECT_LT(std::abs(root * root * root - 1.0), 1e-13);
  EXPECT_LT(std::abs(found[0] + found[1] + found[2]), 1e-13);
  EXPECT_THAT(eigenvalues({{1, NAN}, {1, 1}}), IsEmpty());
}

template <class Eq>
struct Checked final : ModelWithoutKernels<Eq> {
  [[nodiscard]] std::unique_ptr<Kernel> kernel(const SpaceSettings& /*space*/, const Scales& /*scales*/,
                                               bool /*keep_positive*/) const override {
    return nullptr;
  }
  [[nodiscard]] StageStencil stencil(const SpaceSettings& /*space*/) const override { return {}; }
};

enum class Slip {
  none,
  unnormalised,
  columns,
  swapped_waves,
  frozen_eigenvectors,
  rounded_constant,
  zero_divisor,
  slow,
  no_abs,
  slow_along_y,
  descending,
  narrow_range,
  roe,
  velocity_as_momentum,
  guarded_division,
  short_flux,
  pressure_sign,
  mixed_type,
  drift
};

/// An isothermal gas in 2D, with one mistake at a time.
struct Gas {
  static constexpr auto name = "gas";
  static constexpr int dimensions = 2;
  static constexpr std::array conserved_names{"rho", "m", "n"};
  static constexpr std::array primitive_names{"rho", "u", "v"};
  static constexpr std::array vectors{1};
  static inline Slip slip = Slip::none;
  static inline double c = 2.0;
  using Q = State<Pack, 3>;

  template <class Real>
  static State<Real, 3> flux(const State<Real, 3>& q, int axis) {
    const Real u = q[1 + axis] / q[0] + (slip == Slip::drift ? 1.0 : 0.0);
    if (slip == Slip::short_flux) return {q[1 + axis], q[1] * u};
    State<Real, 3> f{};
    for (int v = 0; v < 3; ++v) f[v] += q[v] * u;
    f[1 + axis] += (slip == Slip::pressure_sign ? -c : c) * c * q[0];
    if (slip == Slip::mixed_type) f[1 + axis] -= q[0] * q[0];
    return f;
  }
  static Pack max_speed(const Q& q, int axis) {
    const Pack u = q[1 + axis] / q[0];
    const bool is_slow = slip == Slip::slow || (slip == Slip::slow_along_y && axis == 1);
    return (slip == Slip::no_abs ? u : abs(u)) + (is_slow ? 0.5 * c : c);
  }
  static Q wave_speeds(const Q& q, int axis) {
    const Pack u = q[1 + axis] / q[0];
    return slip == Slip::descending ? Q{u + c, u, u - c} : Q{u - c, u, u + c};
  }
  static SpeedRange<Pack> speeds_between(const Q& left, const Q& right, int axis) {
    return {left[1 + axis] / left[0] - c, right[1 + axis] / right[0] + (slip == Slip::narrow_range ? 0.0 : c)};
  }
  static Q roe_average(const Q& left, const Q& right) {
    Q mean = 0.5 * (left + right);
    if (slip == Slip::roe) mean[0] = left[0] + right[0];
    return mean;
  }
  static Eigenvectors<Pack, 3> eigenvectors(const Q& q, int axis) {
    const Pack u = slip == Slip::frozen_eigenvectors ? 0.0 : q[1 + axis] / q[0];
    const Pack v = q[2 - axis] / q[0];
    const double half = slip == Slip::unnormalised ? 1.0 : slip == Slip::rounded_constant ? 0.49999 : 0.5;
    const double s = slip == Slip::swapped_waves ? -c : slip == Slip::zero_divisor ? 0.0 : c;
    Eigenvectors<Pack, 3> waves{
        {{{half * (1.0 + u / s), -half / s, 0.0}, {-v, 0.0, 1.0}, {half * (1.0 - u / s), half / s, 0.0}}},
        {{{1.0, u - s, v}, {0.0, 0.0, 1.0}, {1.0, u + s, v}}}};
    for (int k = 0; k < 3; ++k) {
      std::swap(waves.left[k][1], waves.left[k][1 + axis]);
      std::swap(waves.right[k][1], waves.right[k][1 + axis]);
    }
    for (int k = 0; k < 3 && slip == Slip::columns; ++k) {
      for (int j = 0; j < k; ++j) std::swap(waves.right[k][j], waves.right[j][k]);
    }
    return waves;
  }
  static State<double, 3> to_conserved(const State<double, 3>& w) { return {w[0], w[0] * w[1], w[0] * w[2]}; }
  static State<double, 3> to_primitive(const State<double, 3>& q) {
    const double rho = slip == Slip::guarded_division ? std::max(q[0], 1e-4) : q[0];
    return {q[0], q[1] / rho, slip == Slip::velocity_as_momentum ? q[2] : q[2] / rho};
  }
};

/// The data are at rest, where many mistakes do not show.
EquationVerdict verdict_on(Slip slip, const RunConditions& run = {}, double mass = 1.0, double c = 2.0) {
  Gas::slip = slip;
  Gas::c = c;
  return judge_equation(Checked<Gas>(), {{3.0 * mass}, {0.5 * mass}}, run);
}

TEST(EquationCheck, RefusesWhatMustBeWrongInAnyUnits) {
  for (const auto& [mass, c] : {std::pair{1.0, 2.0}, {1e-24, 1e7}, {1e20, 1e-9}}) {
    const EquationVerdict right = verdict_on(Slip::none, {.has_wall = {true, true}}, mass, c);
    EXPECT_EQ(right.refusal, "");
    EXPECT_THAT(right.warnings, IsEmpty());
    for (const Slip slip : {Slip::unnormalised, Slip::columns})
      EXPECT_THAT(verdict_on(slip, {}, mass, c).refusal, HasSubstr("eigenvectors are not inverses"));
    EXPECT_THAT(verdict_on(Slip::velocity_as_momentum, {}, mass, c).refusal,
                AllOf(HasSubstr("to_primitive are not inverses"), HasSubstr("gives n = ")));
  }
  EXPECT_THAT(verdict_on(Slip::unnormalised).refusal,
              HasSubstr("At rho = 3, m = 0, n = 0, along x, left[0] . right[0] is 2 and must be 1"));
}

TEST(EquationCheck, OnlyWarnsOfWhatMayBeMeant) {
  for (const auto& [slip, words] : std::vector<std::pair<Slip, std::string>>{
           {Slip::swapped_waves, "not in the order of wave_speeds"},
           {Slip::frozen_eigenvectors, "eigenvectors are not those of the flux"},
           {Slip::rounded_constant, "is 0.99998 and must be 1"},
           {Slip::slow, "it is 1, but the flux has a wave of speed 2"},
           {Slip::no_abs, "max_speed is too small"},
           {Slip::slow_along_y, "along y, it is 1"},
           {Slip::descending, "wave_speeds are not"},
           {Slip::narrow_range, "speeds_between leaves out a wave"},
           {Slip::roe, "roe_average"}}) {
    const EquationVerdict verdict = verdict_on(slip);
    EXPECT_EQ(verdict.refusal, "") << words;
    EXPECT_THAT(verdict.warnings, ElementsAre(HasSubstr(words)));
  }
}

TEST(EquationCheck, NamesMistakesInTheFlux) {
  const auto has = [](const char* words) { return testing::Contains(HasSubstr(words)); };
  EXPECT_THAT(verdict_on(Slip::short_flux).warnings, has("too few entries, so the flux of n is"));
  EXPECT_THAT(verdict_on(Slip::pressure_sign).refusal, HasSubstr("has the eigenvalue 0 + 2i"));
  EXPECT_THAT(verdict_on(Slip::mixed_type).warnings, has("not hyperbolic"));
  EXPECT_EQ(verdict_on(Slip::mixed_type).refusal, "");
  EXPECT_THAT(verdict_on(Slip::drift, {.has_wall = {true}}).warnings, has("mirror"));
  EXPECT_THAT(verdict_on(Slip::drift).warnings, testing::Not(has("mirror")));
}

TEST(EquationCheck, NamesAMemberThatIsNotFinite) {
  EXPECT_THAT(verdict_on(Slip::zero_divisor).warnings,
              testing::Contains(HasSubstr("At rho = 3, m = 0, n = 0, along x, eigenvectors gives NaN")));
}

TEST(EquationCheck, RefusesASpeedBoundOnlyIfTheStepIsUnstable) {
  EXPECT_THAT(verdict_on(Slip::slow, {.unstable_speed = {1.9, 1.9}}).refusal, HasSubstr("max_speed is too small"));
  EXPECT_EQ(verdict_on(Slip::slow, {.unstable_speed = {2.1, 2.1}}).refusal, "");
  EXPECT_EQ(verdict_on(Slip::none, {.unstable_speed = {1.9, 1.9}}).refusal, "");
}

TEST(EquationCheck, SeesThroughUniformDataAndSparesAVacuum) {
  Gas::c = 2.0;
  Gas::slip = Slip::velocity_as_momentum;
  EXPECT_THAT(judge_equation(Checked<Gas>(), {{3.0}}).refusal, HasSubstr("not inverses"));
  Gas::slip = Slip::guarded_division;
  const EquationVerdict near_vacuum = judge_equation(Checked<Gas>(), {{1.0}, {1e-6, 1e-6}, {1e-9, -1e-9}});
  EXPECT_EQ(near_vacuum.refusal, "");
  EXPECT_THAT(near_vacuum.warnings, IsEmpty());
  EXPECT_EQ(judge_equation(Checked<Gas>(), {{1e-9}}, {.is_driven = true}).refusal, "");
}

struct Conductor {
  static constexpr auto name = "conductor";
  static constexpr std::array conserved_names{"q"};
  static constexpr std::array diffusivities{Coefficient{"nu", ""}};
  static inline double factor = 1.0;
  template <class Real>
  static State<Real, 1> flux(const State<Real, 1>& q) {
    return q;
  }
  static Pack max_speed(const State<Pack, 1>& /*q*/) { return 1.0; }
  template <class Real>
  static State<Real, 1> diffusive_flux(const State<Real, 1>& /*w*/, const std::array<State<Real, 1>, 1>& gradient,
                                       const State<Real, 1>& nu) {
    return {factor * nu[0] * gradient[0][0]};
  }
  static Pack max_diffusivity(const State<Pack, 1>& /*w*/, const State<Pack, 1>& nu) { return nu[0]; }
};

TEST(EquationCheck, JudgesADiffusiveFluxIfTheRunUsesIt) {
  const auto verdict = [](double factor, bool diffuses = true) {
    Conductor::factor = factor;
    return judge_equation(Checked<Conductor>(), {{1.0}, {2.0}}, {.diffuses = diffuses});
  };
  EXPECT_THAT(verdict(-1.0).refusal, HasSubstr("diffusive_flux makes short waves grow"));
  EXPECT_THAT(verdict(2.0).refusal, HasSubstr("max_diffusivity is too small"));
  EXPECT_THAT(verdict(1.1).warnings, ElementsAre(HasSubstr("then has one of 1.1")));
  for (const EquationVerdict& right : {verdict(1.0), verdict(0.0), verdict(-2.0, false)}) {
    EXPECT_EQ(right.refusal, "");
    EXPECT_THAT(right.warnings, IsEmpty());
  }
}

/// Its speed at the kink is that of the other side than Taylor arithmetic takes.
struct Kinked {
  static constexpr auto name = "kinked";
  static constexpr std::array conserved_names{"q"};
  template <class Real>
  static State<Real, 1> flux(const State<Real, 1>& q) {
    return {min(q[0], 3.0 * (1.0 - q[0]) - 1.0)};
  }
  static Pack max_speed(const State<Pack, 1>& q) { return select(q[0] > 0.5, 3.0, 1.0); }
};

struct EveryFunction {
  static constexpr auto name = "every_function";
  static constexpr std::array conserved_names{"q"};
  template <class Real>
  static auto flux(const State<Real, 1>& q) {
    Real f = sqrt(q[0]) + exp(-q[0]) + log(q[0]) + sin(q[0]) * cos(q[0]) + pow(q[0], 1.5) / 3;
    f -= select(q[0] > 9.0, 1.0, max(abs(q[0]), 0.0));
    return State<Real, 1>{f};
  }
  static Pack max_speed(const State<Pack, 1>& /*q*/) { return 0.0; }
};

TEST(EquationCheck, DifferentiatesEveryFunction) {
  const MemberSample sample = Checked<EveryFunction>().sample({4.0}, {1.0}, 0);
  EXPECT_NEAR(sample.flux_change[0], 0.5 - std::exp(-4.0) + std::cos(8.0), 1e-14);
  EXPECT_EQ(sample.flux_entries, 1);
}

TEST(EquationCheck, SparesAKink) {
  EXPECT_THAT(judge_equation(Checked<Kinked>(), {{0.5}, {0.0}}).warnings, IsEmpty());
}

TEST(EquationCheck, FindsNothingInTheBuiltInEquationsHoweverExtremeTheData) {
  std::mt19937 random(1);
  const auto between = [&](double low, double high) { return std::uniform_real_distribution(low, high)(random); };
  const char* factor = std::getenv("MDFLUX_RANDOM_FACTOR");
  for (const auto& model : builtin_models()) {
    const Description& equation = model->description();
    EXPECT_THAT(equation.unusable_members, IsEmpty()) << equation.name;
    if (!physics_of(*model)->needs_check()) continue;
    for (int trial = 0; trial < 40 * (factor != nullptr ? std::atoi(factor) : 1); ++trial) {
      const double decades = trial % 2 == 0 ? 1.0 : 12.0;
      std::vector<Point> data;
      while (std::ssize(data) <= trial % 3) {
        Point w{};
        for (int v = 0; v < equation.size(); ++v)
          w[v] = between(0, 1) < 0.25 ? 0.0
                                      : std::copysign(std::pow(10.0, between(-decades, decades)), between(-1, 3));
        if (const Point q = model->to_conserved(w); model->defect(q).empty()) data.push_back(q);
      }
      RunConditions run{{0.0, 0.0, 0.0}, {true, true, true}};
      run.diffuses = true;
      run.coefficient_jumps.fill(1.0);
      const EquationVerdict verdict = judge_equation(*model, data, run);
      ASSERT_EQ(verdict.refusal, "");
      ASSERT_THAT(verdict.warnings, IsEmpty());
    }
  }
}

struct Sound {
  static constexpr auto name = "sound";
  static constexpr std::array conserved_names{"p", "u"};
  template <class Real>
  using Q = State<Real, 2>;
  template <class Real>
  static Q<Real> flux(const Q<Real>& q) {
    return {q[1], q[0]};
  }
  static double max_speed(const Q<Pack>& /*q*/) { return 1.0; }
};

struct ShortSound : Sound {
  template <class Real>
  static Q<Real> flux(const Q<Real>& q) {
    return {q[1]};
  }
};

TEST(EquationCheck, FindsAShortFluxEvenIfTheDataAreZero) {
  EXPECT_THAT(judge_equation(Checked<ShortSound>(), {Point{}}).warnings, ElementsAre(HasSubstr("flux of u")));
}

/// Maxwell's equations with D and B conserved.
struct Maxwell {
  static constexpr auto name = "maxwell";
  static constexpr std::array conserved_names{"D", "B"};
  static constexpr std::array coefficients{Coefficient{"eps", ""}};
  using Q = State<Pack, 3>;
  template <class Real>
  static State<Real, 3> flux(const State<Real, 3>& q) {
    return {q[1], q[0] / q[2], 0.0};
  }
  static Pack max_speed(const Q& q) { return 1.0 / sqrt(q[2]); }
};

struct MaxwellWithStandingWave : Maxwell {
  static Eigenvectors<Pack, 3> eigenvectors(const Q& q) {
    const Pack c = max_speed(q);
    const Pack field = q[0] / q[2];
    return {.left = {{{0.5, -0.5 / c, -0.5 * field}, {0.5, 0.5 / c, -0.5 * field}, {0.0, 0.0, 1.0}}},
            .right = {{{1.0, -c, 0.0}, {1.0, c, 0.0}, {field, 0.0, 1.0}}}};
  }
};

struct MaxwellInFields : Maxwell {
  static constexpr std::array conserved_names{"E", "H"};
  template <class Real>
  static State<Real, 3> flux(const State<Real, 3>& q) {
    return {0.0, q[0], 0.0};
  }
  template <class Real>
  static State<Real, 3> product(const State<Real, 3>& q, const State<Real, 3>& jump) {
    return {jump[1] / q[2], 0.0, 0.0};
  }
};

/// For data on 40 cells with the given permittivity, in which the first variable is the same as that.
template <class Eq>
std::vector<std::string> warnings_in_medium(const std::function<double(double)>& eps) {
  const Grid grid(problem_of("-problem sod").domain, {{40, 1, 1}});
  const Box cells = grid.owned().grown(1, 1);
  Field field(3, cells);
  cells.for_each_cell([&](const Cell& cell) {
    for (int v = 0; v < 3; ++v) *field.block().at(cell)[v] = v == 1 ? 0.0 : eps(grid.place(cell)[0]);
  });
  const Checked<Eq> model;
  return judge_equation(model, typical_states(grid, {.variables = 3}, field.block()),
                        {.coefficient_jumps = coefficient_jumps(model, grid, field.block())})
      .warnings;
}

TEST(EquationCheck, WarnsIfTheSchemeWouldDampTheStateOfRestAtAJump) {
  const auto jump = [](double x) { return x < 0.5 ? 1.0 : 4.0; };
  EXPECT_THAT(warnings_in_medium<Maxwell>(jump), ElementsAre(HasSubstr("must jump with eps")));
  EXPECT_THAT(warnings_in_medium<Maxwell>([](double x) { return 2.0 + std::sin(12.0 * x); }), IsEmpty());
  EXPECT_THAT(warnings_in_medium<Maxwell>([](double /*x*/) { return 2.0; }), IsEmpty());
  EXPECT_THAT(warnings_in_medium<MaxwellWithStandingWave>(jump), IsEmpty());
  EXPECT_THAT(warnings_in_medium<MaxwellInFields>(jump), IsEmpty());
}

struct Swirl {
  static constexpr auto name = "swirl";
  static constexpr int dimensions = 2;
  static constexpr std::array conserved_names{"u", "v", "w", "Hx", "Hy", "Ez"};
  static constexpr std::array vectors{0, 3};
  template <class Real>
  static State<Real, 6> flux(const State<Real, 6>& q) {
    return q;
  }
  static Pack max_speed(const State<Pack, 6>& /*q*/) { return 1.0; }
};

TEST(OptionalMembers, AVectorsThirdComponentNeedsNoInitialDataInTwoDimensions) {
  Problem problem;
  problem.model = std::make_shared<Checked<Swirl>>();
  Options options;
  const auto require_all = [&] {
    StateFormula(options, {"initial_VAR", "FORMULA", "", ""}, problem, {}, StateFormula::Variables::primitive)
        .require_all();
  };
  options.add({{"initial_u", "1", ""}, {"initial_Hx", "1", ""}}, Layer::user);
  EXPECT_THAT(require_all, testing::ThrowsMessage<Error>(HasSubstr("-initial_Ez is missing")));
  options.add({{"initial_Ez", "1", ""}}, Layer::user);
  EXPECT_NO_THROW(require_all());
}

struct NotConst : Sound {
  static constexpr std::array positive_names{"pressure"};
  template <class Real>
  State<Real, 1> positive(const Q<Real>& q) {
    return {q[0]};
  }
};

struct FinalNotConst final : NotConst {};

struct Halves : Sound {
  static constexpr std::array primitive_names{"p", "u"};
  static Q<double> to_conserved(const Q<double>& w) { return w; }
  static Pack velocity_bound(const Q<Pack>& q) { return q[0]; }
  static State<Pack, 1> positive(const Q<Pack>& q) { return {q[0]}; }
};

struct NamesNotStatic : Halves {
  std::array<const char*, 1> positive_names{"pressure"};
};

struct Misshapen : Sound {
  int dimensions = 2;
  static constexpr std::array wall_signs{1.0};
  static Parameter parameters() { return {}; }
  static Q<double> wave_speeds(const Q<double>& q) { return q; }
  static Q<Pack> eigenvectors(const Q<Pack>& q) { return q; }
  static Q<Pack> source(const Q<Pack>& q, double /*time*/) { return q; }
};

struct WithoutAxis : Sound {
  static constexpr int dimensions = 2;
  template <class Real>
  static Q<Real> flux(const Q<Real>& q, int /*axis*/) {
    return q;
  }
  static Q<Pack> wave_speeds(const Q<Pack>& q) { return q; }
};

struct Namesakes final : Sound {
  double friction = 0.0;
  std::array<double, 2> coefficients{};
  static constexpr bool converts_series = false;
};

struct WithoutBound : Conductor {
  static double max_diffusivity() { return 1.0; }
};

struct OtherLists : Halves {
  static inline const std::vector<std::string> primitive_names{"w", "v"};
  static inline const std::vector<std::string> positive_names{"pressure"};
  static constexpr double wall_signs[]{1.0, -1.0};  // NOLINT(modernize-avoid-c-arrays)
  static Q<double> to_primitive(const Q<double>& q) { return q; }
  static Pack velocity_margin(const Q<Pack>& q, double bound) { return bound - q[0]; }
};

template <class Eq>
std::vector<std::string> ignored() {
  static_assert(decltype(check_required_members<Eq>())::value);
  std::vector<std::string> names;
  for (const UnusableMember& member : unusable_members<Eq>()) names.emplace_back(member.name);
  return names;
}

TEST(OptionalMembers, AreNamedIfTheyCannotBeUsed) {
  EXPECT_THAT(ignored<Sound>(), IsEmpty());
  EXPECT_THAT(ignored<Gas>(), IsEmpty());
  EXPECT_THAT(ignored<Namesakes>(), IsEmpty());
  EXPECT_THAT(Checked<OtherLists>().description().primitive_names, ElementsAre("w", "v"));
  EXPECT_THAT(ignored<OtherLists>(), IsEmpty());
  EXPECT_THAT(ignored<NotConst>(), ElementsAre("positive"));
  EXPECT_THAT(ignored<FinalNotConst>(), ElementsAre("positive"));
  EXPECT_THAT(ignored<Halves>(), ElementsAre("to_primitive", "velocity_bound"));
  EXPECT_THAT(ignored<NamesNotStatic>(), ElementsAre("to_primitive", "positive_names", "velocity_bound"));
  EXPECT_THAT(ignored<Misshapen>(),
              ElementsAre("dimensions", "wall_signs", "parameters", "eigenvectors", "wave_speeds", "source"));
  EXPECT_THAT(ignored<Conductor>(), IsEmpty());
  EXPECT_THAT(ignored<WithoutBound>(), ElementsAre("max_diffusivity"));
  EXPECT_THAT(ignored<WithoutAxis>(), ElementsAre("wave_speeds"));
  EXPECT_EQ(Checked<Halves>().defect({-1.0}), "entry 0 of `positive` is not positive");
}

}  // namespace
}  // namespace mdflux::test::equation_check_test
