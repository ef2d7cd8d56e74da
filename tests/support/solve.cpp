#include "solve.hpp"

#include "app/preflight.hpp"
#include "app/run.hpp"
#include "io/checksum.hpp"
#include "models/builtin.hpp"
#include "support/world.hpp"

namespace mdflux::test {
namespace {

struct Given {
  Models models = builtin_models();
  Catalogue catalogue{models};
  Options options{catalogue};

  explicit Given(const std::string& text) {
    const auto entries = parse_options_file(text, "test", catalogue);
    for (const Entry& entry : entries) {
      if (catalogue.find(entry.name) == nullptr) {
        throw std::logic_error("a test has the unknown option " + entry.name);
      }
    }
    options.add(entries, Layer::user);
    add_bundled_problem(options, catalogue);
  }
};

}  // namespace

double Result::drift() const {
  double largest = 0.0;
  for (const auto& [variable, drift] : figures.conservation_drift) largest = std::max(largest, drift);
  return largest;
}

Result solve(const std::string& options) {
  Given given(options);
  const Settings settings = read_settings(given.options, given.catalogue, given.models);
  check_grid(settings, settings.meshes[0]);
  const Stopwatch watch;
  Run run(settings, settings.meshes[0], watch);
  Result result{run.execute(), {}, {}, 0};
  if (const auto& failure = run.failure()) throw Error(*failure);

  Discretization& system = run.solver().system();
  const Grid& grid = system.grid();
  Checksum checksum;
  for (Index i = 0; i < grid.owned; ++i) result.x.push_back(grid.x(i));
  for (int row = 0; row < system.layout().rows(); ++row) {
    const Values& values = result.rows.emplace_back(system.solution()[row], system.solution()[row] + grid.owned);
    for (Index i = 0; i < grid.owned; ++i) checksum.add(row * grid.cells + grid.first + i, values[i]);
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
  return read_method(given.options, nullptr).figures;
}

Problem problem_of(const std::string& options) {
  Given given(options);
  return read_problem(given.options, given.models);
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
