// One stage of a kernel on plain arrays, with no options, grid or stepper.
#include <gtest/gtest.h>

#include <complex>

#include "mdflux/weno/terms.hpp"
#include "one_stage.hpp"
#include "physics/builtin.hpp"
#include "random.hpp"

namespace mdflux::test {
namespace {

TEST(Stencil, HoldsEveryCellThatAStageReads) {
  const std::vector<SpaceSettings> spaces{weno::Settings{}, weno::Settings{.splitting = weno::Splitting::local},
                                          weno::Settings{.weights = weno::Weights::central},
                                          dg::Settings{.order = 2},
                                          dg::Settings{.order = 2, .limiter = dg::Limiter::none}};
  for (const auto& model : builtin_models()) {
    const int dimensions = model->description().dimensions;
    for (const SpaceSettings& space : spaces) {
      if (&space == &spaces[2] && !model->description().has_central_flux) continue;
      for (int derivatives = 1; derivatives <= max_derivatives; ++derivatives) {
        SCOPED_TRACE(testing::Message() << model->description().name << " in " << dimensions << "D, scheme "
                                        << &space - spaces.data() << ", derivatives " << derivatives);
        const StageStencil stencil = model->stencil(space);
        const int reach = stencil.reach(derivatives);
        const int rows = model->description().size() << (space.index() == 0 ? 0 : dimensions);
        OneStage stage(dimensions, rows, {{}, {1, 1, 1}}, reach + 1, derivatives);
        Random random(derivatives);
        const Scales scales = stage.fill(*model, [&](const Cell&) {
          Point w;
          std::ranges::generate(w, [&] { return random.uniform(0.5, 0.7); });
          return w;
        });
        const auto result = [&] {
          model->kernel(space, scales, true)->run(stage.task);
          return point_at(stage.task.output.at({}), {std::min(rows, max_variables)}, 0);
        };
        const Point expected = result();
        stage.all.for_each_cell([&](const Cell& cell) {
          const bool is_far = std::ranges::any_of(cell, [&](Index i) { return std::abs(i) > reach; });
          if (is_far || 3 - std::ranges::count(cell, 0) > stencil.axes_at_once(derivatives))
            *stage.task.input.at(cell)[0] = 7.0 + random.uniform(0, 1);
        });
        ASSERT_EQ(result(), expected);
        if (space.index() != 0 || model->description().name != "euler") continue;
        *stage.task.input.at({-reach})[0] *= 1.5;
        EXPECT_NE(result(), expected) << "the stencil is wider than it need be";
      }
    }
  }
}

/// As Jiang and Shu (J. Comput. Phys. 126, 1996) and Borges and others (227, 2008) write it, from upwind on.
double textbook_weno(const std::array<double, 5>& f, weno::Weights weights) {
  const auto square = [](double x) { return x * x; };
  const std::array value{(2 * f[0] - 7 * f[1] + 11 * f[2]) / 6, (-f[1] + 5 * f[2] + 2 * f[3]) / 6,
                         (2 * f[2] + 5 * f[3] - f[4]) / 6};
  const std::array beta{13.0 / 12 * square(f[0] - 2 * f[1] + f[2]) + square(f[0] - 4 * f[1] + 3 * f[2]) / 4,
                        13.0 / 12 * square(f[1] - 2 * f[2] + f[3]) + square(f[1] - f[3]) / 4,
                        13.0 / 12 * square(f[2] - 2 * f[3] + f[4]) + square(3 * f[2] - 4 * f[3] + f[4]) / 4};
  double sum = 0.0;
  double total = 0.0;
  for (int k = 0; k < 3; ++k) {
    double weight = std::array{0.1, 0.6, 0.3}[k];
    if (weights == weno::Weights::js) weight /= square(beta[k] + 1e-6);
    if (weights == weno::Weights::z) weight *= 1 + square((beta[0] - beta[2]) / (beta[k] + 1e-6));
    sum += weight * value[k];
    total += weight;
  }
  return sum / total;
}

TEST(FaceFlux, IsTheTextbooksOnRandomData) {
  const auto burgers = burgers_models()[0];
  for (const auto splitting : {weno::Splitting::global, weno::Splitting::local}) {
    for (const auto weights : {weno::Weights::z, weno::Weights::js, weno::Weights::linear}) {
      OneStage stage(1, 1, {{}, {300, 1, 1}}, 3, 1);
      Field flux(1, stage.all);
      stage.task.carries = {{stage.task.flux, flux.block()}};
      Random random(1);
      const Scales scales = stage.fill(*burgers, [&](const Cell&) { return Point{random.uniform(-2, 3)}; });
      burgers->kernel(weno::Settings{.weights = weights, .splitting = splitting, .epsilon = 1e-6}, scales, true)
          ->run(stage.task);
      const double* q = stage.task.input.origin[0];
      for (Index face = 0; face <= 300; ++face) {
        const double alpha =
            1.1 * (splitting == weno::Splitting::global ? 3.0 : std::max(abs(q[face - 1]), abs(q[face])));
        const auto moving = [&](Index way, Index first) {
          std::array<double, 5> f{};
          for (Index k = 0; k < 5; ++k)
            f[k] = 0.5 * q[first + way * k] * (0.5 * q[first + way * k] + static_cast<double>(way) * alpha);
          return textbook_weno(f, weights);
        };
        ASSERT_NEAR(flux.block().origin[0][face], moving(1, face - 3) + moving(-1, face + 2), 1e-12) << face;
      }
    }
  }
}

TEST(Positivity, KeepsAVacuumsEdgePhysicalAndConservesMass) {
  const auto gas = euler_models()[0];
  for (const bool keep_positive : {false, true}) {
    OneStage stage(1, 3, {{}, {200, 1, 1}}, 5, 2);
    Random random(2);
    const Scales scales = stage.fill(*gas, [&](const Cell& cell) {
      const double density = random.decades(-9, 0);
      const Point rough{density, random.uniform(-1, 1), density * random.decades(-6, 0)};
      return cell[0] < 10 || cell[0] >= 190 ? Point{1, 0, 1} : rough;
    });
    const StageReport report = gas->kernel(weno::Settings{}, scales, keep_positive)->run(stage.task);
    EXPECT_EQ(report.bad.has_value(), !keep_positive);
    EXPECT_EQ(report.limited > 0, keep_positive);
    double gain = 0.0;
    for (Index i = 0; keep_positive && i < 200; ++i) {
      EXPECT_EQ(gas->defect(point_at(stage.task.output.origin, {3}, i)), "") << i;
      gain += stage.task.output.origin[0][i] - stage.task.input.origin[0][i];
    }
    EXPECT_NEAR(gain, 0.0, 1e-14);
  }
}

/// Two variables that nothing carries.
struct Still {
  static constexpr int dimensions = 3;
  static constexpr std::array conserved_names{"a", "b"};
  template <class Real>
  static State<Real, 2> flux(const State<Real, 2>& /*q*/, int /*axis*/) {
    return {0.0, 0.0};
  }
  static Pack max_speed(const State<Pack, 2>& /*q*/) { return 0.0; }
};

/// A flux that reads the corners of the widest stencil: q at one of them, less q at the opposite one.
template <class Eq>
struct CornerTerm : weno::Term<Eq> {
  using weno::Term<Eq>::Term, weno::Term<Eq>::work;
  static constexpr bool reads_series = true;
  static StageStencil stencil(const Eq& /*eq*/, const weno::Settings& /*settings*/) {
    return StageStencil::of<4, 4>(2, 2);
  }

  template <int m>
  void add_flux(const weno::LineOfFaces<3>& faces) {
    const int sideways = (faces.axis + 1) % 3;
    const auto ahead = work.series_at(m, moved(moved(faces.line, faces.axis, 3), sideways, 4), faces.axis);
    const auto behind = work.series_at(m, moved(moved(faces.line, faces.axis, -4), sideways, -4), faces.axis);
    for (Index i = faces.span.begin; i < faces.span.end; i += simd_width)
      store(faces.flux, i, load<2>(faces.flux, i) + load<2>(ahead, i) - load<2>(behind, i));
  }
};

template <class Eq>
struct TermThatIsOff : CornerTerm<Eq> {
  using CornerTerm<Eq>::CornerTerm;
  static bool is_on(const Eq& /*eq*/, const weno::Settings& /*settings*/) { return false; }
};

TEST(Terms, ANewOneGetsItsStencilAndItsTimeDerivatives) {
  using Kernel = weno::KernelOf<Still, weno::AdvectiveTerm, CornerTerm, TermThatIsOff>;
  EXPECT_EQ((weno::KernelOf<Still, weno::AdvectiveTerm, TermThatIsOff>::stencil({}, {}).reach(2)), 5);
  const PerAxis angles{0.3, 0.5, 0.2};
  const auto wave = [&](const Cell& cell) {
    return std::polar(1.0, std::inner_product(angles.begin(), angles.end(), cell.begin(), 0.0));
  };
  std::complex<double> z = 0.0;  // Δt ∂/∂t of that Fourier mode.
  for (int axis = 0; axis < 3; ++axis) {
    const auto at = [&](Index across, Index sideways) {
      return wave(moved(moved({}, axis, across), (axis + 1) % 3, sideways));
    };
    z += 0.05 * ((at(3, 4) - at(-4, -4)) - (at(4, 4) - at(-3, -4)));
  }
  // The first box has several tiles each way, and the stage overwrites its input.
  for (const auto& [derivatives, size] : {std::pair{2, Cell{130, 34, 2}}, {1, {9, 3, 4}}, {4, {2, 2, 2}}}) {
    OneStage stage(3, 2, {{}, size}, Kernel::stencil({}, {}).reach(derivatives), derivatives);
    stage.task.output = stage.task.input;
    stage.task.speed = {};
    stage.all.for_each_cell([&](const Cell& cell) { *stage.task.input.at(cell)[1] = wave(cell).real(); });
    Scales scales;
    scales.waves = {1.0, 1.0};
    Kernel({}, {.weights = weno::Weights::linear}, scales, false).run(stage.task);
    std::complex<double> growth = 1.0;
    for (int k = derivatives; k > 0; --k) growth = 1.0 + growth * z / static_cast<double>(k);
    double worst = 0.0;
    stage.task.updated.for_each_cell(
        [&](const Cell& cell) { worst += abs(*stage.task.output.at(cell)[1] - (growth * wave(cell)).real()); });
    EXPECT_LT(worst, 1e-10) << derivatives;
  }
}

}  // namespace
}  // namespace mdflux::test
