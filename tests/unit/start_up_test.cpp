// The work that initial data cost, counted in evaluations.
#include <gmock/gmock.h>

#include <numeric>
#include <random>

#include "setup/probes.hpp"
#include "setup/projection.hpp"
#include "solve.hpp"
#include "support/text.hpp"
#include "table/linear_table.hpp"

namespace mdflux::test::start_up_test {
namespace {

constexpr Index cells = 4;

/// Noise between 0 and 1 on the unit square.
TableData noise(int intervals) {
  std::vector<double> points(intervals + 1);
  for (int i = 0; i <= intervals; ++i) points[i] = static_cast<double>(i) / intervals;
  TableData data{{{"x", points}, {"y", points}}, std::vector<double>(points.size() * points.size())};
  std::mt19937 random(1);
  std::ranges::generate(data.values, [&] { return std::uniform_real_distribution()(random); });
  return data;
}

/// The trapezoidal rule, which is exact for it.
double integral(const TableData& data) {
  const std::size_t count = data.axes[0].points.size();
  const auto weight = [&](std::size_t i) {
    return (i == 0 || i + 1 == count ? 0.5 : 1.0) / static_cast<double>(count - 1);
  };
  double sum = 0.0;
  for (std::size_t k = 0; k < data.values.size(); ++k)
    sum += weight(k % count) * weight(k / count) * data.values[k];
  return sum;
}

struct Sampled {
  double integral = 0.0;
  Index evaluations = 0;
};

Sampled sampled(const std::string& formula, const TableData& data) {
  Problem problem = problem_of("-equation advection -domain 0,1,0,1 -initial_q 0");
  problem.scope.tables["f"] = std::make_shared<LinearTable>(data, "f");
  problem.initial_formula = Formula({{formula, "q"}}, problem.scope);
  Sampled result;
  problem.initial = [&](const Place& place) {
    ++result.evaluations;
    return Point{(*problem.initial_formula)({place})};
  };
  const Grid grid(problem.domain, {{cells, cells, 1}});
  const Layout layout{.variables = 1, .modes = 9, .modal = true, .order = 3};
  Field field(layout.rows(), grid.owned());
  set_initial_data(problem, grid, layout, field.block(), {});
  grid.owned().for_each_cell(
      [&](const Cell& cell) { result.integral += *field.block().at(cell)[0] / (cells * cells); });
  return result;
}

TEST(StartUp, DgDoesNotChaseTheKinksOfATable) {
  for (const int intervals : {3, 5, 9, 17, 61}) {
    const TableData data = noise(intervals);
    const Sampled result = sampled("f(x,y)", data);
    EXPECT_LT(result.evaluations, 1500 * cells * cells) << intervals;
    EXPECT_NEAR(result.integral, integral(data), 3e-3) << intervals;
  }
}

TEST(StartUp, DgStillClosesInOnAJumpOverARoughTable) {
  const TableData data = noise(61);
  const double jump = 0.31;
  EXPECT_NEAR(sampled(concat("0.01*f(x,y)+(x<", jump, ")"), data).integral, 0.01 * integral(data) + jump, 5e-4);
}

TEST(StartUp, ALongFormulaIsSearchedAtFewerPlacesAndItsSpikeIsStillFound) {
  std::string formula = "1e4*(abs(x-.3033)<1e-4)";
  EXPECT_EQ(probes_in_domain(problem_of("-equation advection -initial_q " + formula)), 1 << 17);
  for (int k = 1; k <= 200; ++k) formula += concat("+sin(", 2 * k, "*pi*x)/", k * k);
  const std::string options = "-equation advection -space dg -ts_max_time 0 -initial_q " + formula;
  EXPECT_LT(probes_in_domain(problem_of(options)), 1 << 15);
  const Values means = solve(options).rows[0];
  EXPECT_NEAR(std::accumulate(means.begin(), means.end(), 0.0) / static_cast<double>(means.size()), 2.0, 1e-7);
}

}  // namespace
}  // namespace mdflux::test::start_up_test
