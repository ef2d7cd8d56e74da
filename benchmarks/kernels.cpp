// The cost of one stage of each Euler kernel, without MPI or PETSc, and the core's peak to compare it with.
#include <benchmark/benchmark.h>

#include "one_stage.hpp"
#include "physics/builtin.hpp"

namespace mdflux {
namespace {

void stage(benchmark::State& state, int dimensions, const SpaceSettings& space, int derivatives, bool positivity) {
  const auto model = euler_models()[dimensions - 1];
  const auto* dg = std::get_if<dg::Settings>(&space);
  const int modes = dg != nullptr ? static_cast<int>(std::pow(dg->order, dimensions)) : 1;
  const std::array<Cell, 3> sizes{{{6000, 1, 1}, {512, 512, 1}, {128, 128, 32}}};
  const std::array<Cell, 3> dg_sizes{{{6000, 1, 1}, {128, 128, 1}, {32, 32, 32}}};
  const Box cells{{}, (dg != nullptr ? dg_sizes : sizes)[dimensions - 1]};
  test::OneStage one(dimensions, model->variables() * modes, cells, model->stencil(space).reach(derivatives),
                     derivatives);
  const Scales scales = one.fill(*model, [](const Cell& cell) {
    return Point{1.0 + 0.2 * std::sin(0.01 * static_cast<double>(cell[0] + cell[1] + cell[2])), 1.0, 1.0, 1.0, 1.0};
  });
  std::fill_n(one.task.lambda.begin(), dimensions, 0.05 / scales.speed());
  std::fill_n(one.task.speed.begin(), dimensions, scales.speed());
  const auto kernel = model->kernel(space, scales, positivity);
  while (state.KeepRunning()) benchmark::DoNotOptimize(kernel->run(one.task));
  state.counters["per_value"] = {static_cast<double>(cells.count() * modes),
                                 benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

/// Independent chains of fused multiply-adds, which nothing but the arithmetic units can hold back.
void peak(benchmark::State& state) {
  constexpr int chains = 12;
  constexpr int rounds = 10000;
  double seed = 0.5;
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(seed);
    State<Pack, chains> x;
    for (int k = 0; k < chains; ++k) x[k] = seed + k;
    const Pack factor = seed;
    for (int round = 0; round < rounds; ++round) {
      for (Pack& value : x) value = value * factor + factor;
    }
    Pack sum = 0.0;
    for (const Pack& value : x) sum += value;
    benchmark::DoNotOptimize(sum);
  }
  state.counters["flops"] = {2.0 * simd_width * chains * rounds, benchmark::Counter::kIsIterationInvariantRate};
}

BENCHMARK(peak);
BENCHMARK_CAPTURE(stage, weno_1_derivative, 1, weno::Settings{}, 1, true);
BENCHMARK_CAPTURE(stage, weno_2_derivatives, 1, weno::Settings{}, 2, true);
BENCHMARK_CAPTURE(stage, weno_4_derivatives, 1, weno::Settings{}, 4, true);
BENCHMARK_CAPTURE(stage, weno_no_positivity, 1, weno::Settings{}, 2, false);
BENCHMARK_CAPTURE(stage, weno_local_splitting, 1, weno::Settings{.splitting = weno::Splitting::local}, 2, true);
BENCHMARK_CAPTURE(stage, weno_2d, 2, weno::Settings{}, 2, true);
BENCHMARK_CAPTURE(stage, weno_3d, 3, weno::Settings{}, 2, true);
BENCHMARK_CAPTURE(stage, dg_2_derivatives, 1, dg::Settings{}, 2, true);
BENCHMARK_CAPTURE(stage, dg_2d, 2, dg::Settings{.dissipation = dg::Dissipation::time_averaged}, 2, true);
BENCHMARK_CAPTURE(stage, dg_3d, 3, dg::Settings{.dissipation = dg::Dissipation::time_averaged}, 2, true);
BENCHMARK_CAPTURE(stage, dg_no_positivity, 1, dg::Settings{}, 2, false);
BENCHMARK_CAPTURE(stage, dg_no_limiter, 1, dg::Settings{.limiter = dg::Limiter::none}, 2, true);

}  // namespace
}  // namespace mdflux

BENCHMARK_MAIN();
