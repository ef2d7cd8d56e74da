#include "solve.hpp"

#include "app/preflight.hpp"
#include "app/run.hpp"
#include "io/checksum.hpp"
#include "physics/builtin.hpp"
#include "settings/domain.hpp"
#include "support/world.hpp"

namespace mdflux::test {
namespace {

struct Given {
  Models models = builtin_models();
  Catalogue catalogue = make_catalogue(models);
  Options options;

  explicit Given(const std::string& text) {
    const auto entries = parse_options_file(text, "test", catalogue);
    for (const Entry& entry : entries) {
      if (!catalogue.find(entry.name)) {
        throw std::logic_error("a test has the unknown option " + entry.name);
      }
    }
    options.add(entries, Layer::user);
    add_preset(options, catalogue);
    add_bundled_problem(options, catalogue);
  }
};

}  // namespace

double Result::drift() const {
  double largest = 0.0;
  for (const auto& [variable, drift] : figures.conservation_drift) largest = std::max(largest, drift);
  return largest;
}

double Result::asymmetry() const {
  const Index side = figures.grid[0];
  const auto at = [&](Index i, Index j, Index k) { return rows[0][(k * side + j) * side + i]; };
  double largest = 0.0;
  Box{{}, {side, side, figures.cells / side / side}}.for_each_cell(
      [&](const Cell& c) { largest = std::max(largest, std::abs(at(c[0], c[1], c[2]) - at(c[1], c[0], c[2]))); });
  return largest;
}

Result solve(const std::string& options) {
  Given given(options);
  const Settings settings = read_settings(given.options, given.models);
  check_room(settings, settings.cases[0].mesh);
  const Stopwatch watch;
  Run run(settings, settings.cases[0], watch);
  Result result{run.execute(), {}, {}, 0};
  if (const auto& failure = run.failure()) throw Error(*failure);

  Discretization& system = run.solver().system();
  const Grid& grid = system.grid();
  Checksum checksum;
  for (Index i = 0; i < grid.axes[0].owned; ++i) result.x.push_back(grid.axes[0].x(i));
  const Cell cells = grid.cells();
  for (int row = 0; row < system.layout().rows(); ++row) {
    Values& values = result.rows.emplace_back();
    grid.owned().for_each_cell([&](const Cell& cell) {
      const auto [i, j, k] = grid.first() + cell;
      checksum.add(((row * cells[2] + k) * cells[1] + j) * cells[0] + i,
                   values.emplace_back(*system.solution().at(cell)[row]));
    });
  }
  result.checksum = world::sum(checksum.value());
  return result;
}

std::string complaint(const std::string& options) {
  try {
    solve(options);
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

MethodFigures method_info(const std::string& options) {
  Given given(options);
  return read_method(given.options, nullptr, read_dimensions(given.options)).figures;
}

Problem problem_of(const std::string& options) {
  Given given(options);
  const auto model = read_model(given.options, given.models);
  return with_data(given.options, read_problem(given.options, given.models, model), {100, 100, 100});
}

double observed_order(const std::string& options, int cells, const std::string& variable, const std::string& norm) {
  const auto error = [&](int count) { return solve(concat(options, " -da_grid_x ", count)).error(variable, norm); };
  return std::log2(error(cells) / error(2 * cells));
}

double largest_difference(const Values& a, const Values& b) {
  double largest = 0.0;
  for (std::size_t i = 0; i < a.size(); ++i) largest = std::max(largest, std::abs(a[i] - b.at(i)));
  return largest;
}

double total_variation(const Values& values) {
  double sum = 0.0;
  for (std::size_t i = 1; i < values.size(); ++i) sum += std::abs(values[i] - values[i - 1]);
  return sum;
}

}  // namespace mdflux::test
