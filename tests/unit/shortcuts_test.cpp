// Work that a stage leaves out must change no bit.
#include <gtest/gtest.h>

#include <cstring>
#include <numeric>

#include "mdflux/physics/gas/euler.hpp"
#include "mdflux/stage/occupancy.hpp"
#include "mdflux/stage/positivity.hpp"
#include "one_stage.hpp"
#include "random.hpp"
#include "solve.hpp"
#include "time/plan.hpp"

namespace mdflux::test::shortcuts_test {
namespace {

TEST(Bounds, HoldEveryValueOfAFormula) {
  const auto formula = [](auto a, auto b, auto positive) { return (a * b - 2.0 * a) / positive + -3.0 / positive; };
  Random random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const auto range = [&](double low) {
      return Bounds::hull(Pack(random.uniform(low, 2)), Pack(random.uniform(low, 2)));
    };
    const auto inside = [&](const Bounds& bounds) { return random.uniform(bounds.low[0], bounds.high[0]); };
    const Bounds a = range(-2), b = range(-2), positive = range(0.1);
    const double value = formula(inside(a), inside(b), inside(positive));
    ASSERT_LE(formula(a, b, positive).low[0], value);
    ASSERT_GE(formula(a, b, positive).high[0], value);
  }
}

TEST(Positivity, ALineThatIsFarFromItsLimitsHasNoFaceToLimit) {
  const Euler<2> gas;
  Scales scales;
  scales.speeds = {2.0, 2.0};
  const Positivity<Euler<2>> positivity(along(gas, 0), scales, 0.0, false);
  Scratch<2> scratch;
  const Strip<2> states = scratch.allocate(4), flux = scratch.allocate(4);
  const Positivity<Euler<2>>::Faces faces{RowPlaces<Euler<2>>(0).state(states.from_cell(-1)),
                                          RowPlaces<Euler<2>>(0).state(states), flux, 0.3, 1.0};
  const Span span{0, 77};
  Random random(2);
  int far = 0, limited = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const double size = random.decades(-3, -0.3);
    for (Index i = -1; i < span.end; ++i) {
      const auto near = [&](double value) { return value + random.uniform(-size, size); };
      const auto q = gas.to_conserved({near(1.0), near(0.5), near(0.0), near(1.0)});
      for (int v = 0; v < 4; ++v) std::tie(states[v][i], flux[v][i]) = std::pair(q[v], near(gas.flux(q)[v]));
    }
    const double fault = random.pick<double>({0.0, random.uniform(-3, 3), std::nan("")});
    flux[trial % 4][trial % span.end] += fault;
    const bool is_far = positivity.is_far_from_limits(faces, span);
    const int count = positivity.limit_faces(faces, span, span);
    ASSERT_FALSE(is_far && count > 0) << trial;
    far += is_far ? 1 : 0;
    limited += count > 0 && !std::isnan(fault) ? 1 : 0;
  }
  EXPECT_GT(far, 200);
  EXPECT_GT(limited, 20);
}

TEST(Occupancy, ItsBoxesHoldACurvedStripAndLittleElse) {
  OneStage stage(2, 2, {{}, {400, 300, 1}}, 5, 2);
  const auto centre = [](Index y) { return static_cast<Index>(200 + 100 * std::sin(static_cast<double>(y) / 90)); };
  for (Index y = 0; y < 300; ++y) std::fill_n(stage.task.input.at({centre(y) - 20, y, 0})[0], 40, 1.0);
  std::vector<int> times(stage.all.count());
  for (const Box& box : Occupancy(2, 1, 0).boxes_to_update(stage.task))
    box.for_each_cell([&](const Cell& cell) { ++times[number_in(stage.all, cell)]; });
  for (Index y = 0; y < 300; ++y) {
    for (Index x = centre(y) - 22; x < centre(y) + 22; ++x) ASSERT_EQ(times[number_in(stage.all, {x, y, 0})], 1);
  }
  EXPECT_EQ(std::ranges::max(times), 1);
  EXPECT_LT(std::ranges::count(times, 1), 2 * 40 * 300);
}

/// A stage that has a source goes through every cell.
struct NoRain : Source {
  void evaluate(std::span<const WeightedRows> /*series*/, const Cell& /*corner*/, Span span, Rows result) override {
    weighted_sum({}, 4, span, result);
  }
};

/// Takes a plan's steps on plain arrays, in which two ponds run down a rough hillside.
class Hillside : public System {
 public:
  Hillside(const Plan& plan, Source* source) : source_(source) {
    const Model& model = *problem_.model;
    const Scales scales = start_.fill(model, [](const Cell& cell) {
      const double x = 0.1 * static_cast<double>(cell[0]), y = 0.1 * static_cast<double>(cell[1]);
      const bool is_wet = std::hypot(x - 5, y - 1) < 0.7 || std::hypot(x - 1.5, y - 4) < 0.4;
      return Point{is_wet ? 0.3 : 0.0, -0.1, 0.0, 0.1 * std::pow(x - 4 - sin(y), 2) - 0.1 * y + 0.03 * sin(5 * x)};
    });
    kernel_ = model.kernel(weno::Settings{}, scales, true);
    for (int array = 0; array < plan.arrays; ++array) arrays_.emplace_back(12, start_.all);
    start_.all.for_each_line([&](const Cell& line) { copy_line(line, arrays_[0].block(), start_.all); });
    for (int step = 0; step < 100; ++step) {
      take_step(plan, *this, 0.0, 0.02);
      std::swap(arrays_[0], arrays_[plan.result()]);
    }
  }

  void run(const Stage& stage, double /*time*/, double dt) override {
    StageTask task = start_.task;
    const auto flux_sum = [&](const SlopeSum& sum) {
      return FluxSum{sum.weights, sum.carried ? arrays_[*sum.carried].block() : Block{}};
    };
    task.input = arrays_[stage.input].block();
    task.derivatives = stage.derivatives;
    task.base.clear();
    for (const auto& [weight, array] : stage.base) task.base.push_back({weight, arrays_[array].block()});
    task.flux = flux_sum(stage.slope);
    for (const auto& [sum, array] : stage.shares) task.carries.push_back({flux_sum(sum), arrays_[array].block()});
    task.output = arrays_[stage.output].block();
    task.follows_stage = std::exchange(follows_stage_, stage.derivatives > 0);
    std::tie(task.source, task.dt, task.step_share) = std::tuple(source_, dt, stage.step_share);
    task.lambda = {dt / 0.1, dt / 0.1, 0.0};
    kernel_->run(task);
    fill_ghosts(task.output);
  }

  Values solution() {
    Values values;
    start_.task.updated.for_each_cell([&](const Cell& cell) {
      for (int v = 0; v < 4; ++v) values.push_back(*arrays_[0].block().at(cell)[v]);
    });
    return values;
  }

 private:
  void copy_line(const Cell& line, const Block& to, const Box& columns) const {
    copy(start_.task.input.at(line), 4, {columns.begin[0], columns.end[0]}, to.at(line));
  }

  /// They keep their first values.
  void fill_ghosts(const Block& array) const {
    const Box &all = start_.all, &inside = start_.task.updated;
    all.for_each_line([&](const Cell& line) {
      copy_line(line, array, all.with(0, all.begin[0], inside.has_line(line) ? 0 : inside.end[0]));
      copy_line(line, array, all.with(0, inside.end[0], all.end[0]));
    });
  }

  Problem problem_ = problem_of(
      "-equation shallow_water -shallow_water_manning 0.02 -domain 0,1,0,1 -bathymetry x -initial_h 1 -initial_u 0 "
      "-ts_max_time 1");
  OneStage start_{2, 4, {{}, {90, 70, 1}}, 9, 1};
  Source* source_;
  std::unique_ptr<Kernel> kernel_;
  std::vector<Field> arrays_;
  bool follows_stage_ = false;
};

TEST(DryLand, ChangesNoBitWithAnyMethod) {
  for (const std::string& method : method_names()) {
    NoRain source;
    const Plan plan = make_plan(named_tableau(method));
    const Values found = Hillside(plan, nullptr).solution();
    const Values expected = Hillside(plan, &source).solution();
    EXPECT_EQ(std::memcmp(found.data(), expected.data(), found.size() * sizeof(double)), 0) << method;
    const auto moving = found.size() - std::ranges::count(found, 0.0) - found.size() / 4;
    EXPECT_TRUE(moving > found.size() / 20 && moving < found.size() / 3) << method << " moves " << moving;
  }
}

const std::string hillside =
    "-equation shallow_water -shallow_water_manning 0.02 -domain 0,9,0,7 -da_grid_x 90 -ts_dt 0.02 -ts_max_time 2 "
    "-bathymetry 0.1*(x-4-sin(y))^2-0.1*y+0.03*sin(5*x)*cos(3*y) -initial_u 0 ";

double volume_of(const Result& result) {
  return 0.01 * std::accumulate(result.rows[0].begin(), result.rows[0].end(), 0.0);
}

TEST(DryLand, TakesAllThatAnInletOrASpringBrings) {
  const std::string dry = hillside + "-initial_h 0 -boundary wall ";
  EXPECT_NEAR(volume_of(solve(dry + "-boundary_bottom abs(x-4)<0.5?given:wall -boundary_bottom_hv 0.1*t")), 0.2,
              1e-13);
  EXPECT_NEAR(volume_of(solve(dry + "-source_h abs(x-2)<0.5&&abs(y-5)<0.5?0.1*t:0")), 0.2, 1e-13);
}

TEST(DryLand, TakesAllThatComesFromItsGhosts) {
  const Result tide = solve(hillside +
                            "-initial_h 0 -boundary wall -boundary_bottom given "
                            "-boundary_bottom_h max(0.2*t-0.15-b,0)");
  EXPECT_GT(volume_of(tide), 0.05);
  const std::string pond =
      hillside + "-initial_h abs(x-5)<0.5&&abs(y-2)<0.5?0.3:0 -initial_v -2 -boundary periodic";
  const Result wrapped = solve(pond + " -bathymetry 0.01*sin(2*pi*y/7)");
  EXPECT_GT(wrapped.rows[0][90 * 60 + 50], 0.0);
  EXPECT_NEAR(volume_of(wrapped), 0.3, 1e-13);
}

TEST(DryLand, NoMethodRoundsTheBed) {
  const std::string options = hillside + "-initial_h (x-5)^2+(y-1)^2<0.5?0.3:0 -boundary wall -ts_mdrk_type ";
  const Values bed = solve(options + "tdrk4 -ts_max_steps 0").rows[3];
  for (const char* method : {"ssprk3", "tdrk3u", "ssprk104"})
    EXPECT_EQ(solve(options + method).rows[3], bed) << method;
}

}  // namespace
}  // namespace mdflux::test::shortcuts_test
