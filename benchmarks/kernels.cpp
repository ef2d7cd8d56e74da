// The cost of one stage of each Euler kernel, without MPI or PETSc, and the core's peak to compare it with.
#include <benchmark/benchmark.h>

#include "grid/field.hpp"
#include "models/builtin.hpp"

namespace mdflux {
namespace {

constexpr Index cells = 6000;
constexpr Index ghosts = 16;

void stage(benchmark::State& state, const SpaceSettings& space, int derivatives, bool positivity) {
  const auto model = euler_model();
  const auto* dg = std::get_if<dg::Settings>(&space);
  const int modes = dg != nullptr ? dg->order : 1;
  Field input(3 * modes, cells, ghosts);
  Field output(3 * modes, cells, ghosts);
  Scales scales;
  for (Index i = -ghosts; i < cells + ghosts; ++i) {
    const Point q = model->to_conserved({1.0 + 0.2 * std::sin(0.01 * static_cast<double>(i)), 1.0, 1.0});
    model->measure(q, scales);
    for (int v = 0; v < 3; ++v) input.rows()[v][i] = q[v];
  }
  StageTask task;
  task.input = input.rows();
  task.derivatives = derivatives;
  task.base = {{1.0, input.rows()}};
  task.flux.weights = {1.0, 1.0 / 2, 1.0 / 6, 1.0 / 24};
  task.output = output.rows();
  task.lambda = 0.05 / scales.speed;
  task.speed = scales.speed;
  task.end = task.owned = cells;

  const auto kernel = model->kernel(space, scales, positivity);
  while (state.KeepRunning()) benchmark::DoNotOptimize(kernel->run(task));
  state.counters["per_value"] = {static_cast<double>(cells * modes),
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

weno::Settings local_splitting() {
  weno::Settings settings;
  settings.splitting = weno::Splitting::local;
  return settings;
}

BENCHMARK(peak);
BENCHMARK_CAPTURE(stage, weno_1_derivative, weno::Settings{}, 1, true);
BENCHMARK_CAPTURE(stage, weno_2_derivatives, weno::Settings{}, 2, true);
BENCHMARK_CAPTURE(stage, weno_4_derivatives, weno::Settings{}, 4, true);
BENCHMARK_CAPTURE(stage, weno_no_positivity, weno::Settings{}, 2, false);
BENCHMARK_CAPTURE(stage, weno_local_splitting, local_splitting(), 2, true);
BENCHMARK_CAPTURE(stage, dg_2_derivatives, dg::Settings{}, 2, true);
BENCHMARK_CAPTURE(stage, dg_no_positivity, dg::Settings{}, 2, false);
BENCHMARK_CAPTURE(stage, dg_no_limiter, dg::Settings{.limiter = dg::Limiter::none}, 2, true);

}  // namespace
}  // namespace mdflux

BENCHMARK_MAIN();
