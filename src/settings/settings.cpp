#include "settings/settings.hpp"

#include <algorithm>
#include <iomanip>
#include <set>

#include "options/catalogue.hpp"
#include "settings/domain.hpp"
#include "settings/formulas.hpp"
#include "settings/mesh.hpp"
#include "settings/no_slip.hpp"
#include "settings/solid.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

std::string table_of_variables(const Models& models) {
  std::string text =
      "\n  The variables of each equation, in order: the primitive ones, then the conserved ones if they differ.\n "
      " A domain without a y or z axis has no variables along it.\n";
  std::set<std::string> listed;
  for (const auto& model : models) {
    const Description& equation = model->description();
    const auto is_larger = [&](const auto& other) {
      return other->description().name == equation.name && other->description().dimensions > equation.dimensions;
    };
    if (std::ranges::any_of(models, is_larger) || !listed.insert(equation.name).second) continue;
    text += concat("    ", std::left, std::setw(27), equation.name, " ", joined(equation.primitive_names));
    text += equation.conserved_names != equation.primitive_names ? "; " + joined(equation.conserved_names) + "\n"
                                                                 : "\n";
  }
  return text;
}

/// Refuses a user's exact solution that parses but is not finite at the end time.
void check_exact_formulas(const Problem& problem, double end_time) {
  if (!problem.exact || problem.exact->source.empty() || !std::isfinite(end_time)) return;
  const Domain& domain = problem.domain;
  const Box samples = cube_of(domain.dimensions, Cell{2000, 44, 12}[domain.dimensions - 1]);
  samples.for_each_cell([&](const Cell& sample) {
    Place place{};
    for (int axis = 0; axis < domain.dimensions; ++axis)
      place[axis] = domain.axes[axis].place(static_cast<double>(sample[axis]) + 0.5, samples.end[axis]);
    if (problem.solid && problem.solid->level(place) < 0.0) return;
    const Point q = problem.exact->at(place, end_time);
    if (!std::all_of(q.begin(), q.end(), [](double value) { return std::isfinite(value); })) {
      refuse("the exact solution (", problem.exact->source, ") is not finite at ",
             describe_place(place, domain.dimensions), ", t = ", end_time);
    }
  });
}

std::optional<Site> read_site(Options& options, const Models& models) {
  for (const auto& model : models) {
    const auto reader = physics_of(*model)->site_reader();
    const auto takes_it = [&](const auto& other) { return has_option(other->description(), reader->option); };
    if (reader && options.has(reader->option) && std::ranges::none_of(models, takes_it))
      return reader->read(options);
  }
  return std::nullopt;
}

void check_sensor_exists(const Settings& settings) {
  for (const Measure& measure : settings.files.measures()) {
    const auto is_sensor = [](const Formula::FromGrid& value) { return !value.axis; };
    if (measure.formula && std::ranges::any_of(measure.formula->from_grid(), is_sensor) &&
        !settings.method.rule.at_shocks)
      refuse("this run lacks the central flux, which alone has a sensor, so ", in_quotes(measure.name),
             " has no value in this run");
  }
}

}  // namespace

Catalogue make_catalogue(const Models& models, const std::vector<Option>& program) {
  std::vector<std::string> variables;
  for (const auto& model : models)
    std::ranges::copy(variable_names(model->description()), std::back_inserter(variables));
  std::vector<Option> driving = forcing_options();
  std::ranges::copy(total_flow_options(models), std::back_inserter(driving));
  return {{{"Problem", problem_options(models), table_of_variables(models)},
           {"Domain", domain_options()},
           {"Sources and given sides", driving},
           {"Walls with no slip", wall_temperature_options()},
           {"Solids", solid_options()},
           {"Grid", mesh_options()},
           {"Space", space_options()},
           {"Time", time_options()},
           {"Stopping", stopping_options()},
           {"Files", file_options(models)},
           {"Cluster", halo_options()},
           {"Program", program}},
          variables};
}

void add_bundled_problem(Options& options, const Catalogue& catalogue) {
  if (!options.has(problem_option())) return;
  const std::string name = options.choice(problem_option());
  const auto entries = parse_options_file(bundled_text(name), "-problem " + name, catalogue);
  options.add(entries, Layer::problem);
  Options alone;
  alone.add(entries, Layer::problem);
  drop_cfl_of_other_scheme(options, alone);
}

void add_preset(Options& options, const Catalogue& catalogue) {
  if (!options.has(preset_option())) return;
  const std::string name = options.choice(preset_option());
  options.add(parse_options_file(bundled_text(name, Bundle::presets), "-preset " + name, catalogue), Layer::preset);
}

Settings read_settings(Options& options, const Models& models) {
  Settings settings;
  const std::optional<Site> site = read_site(options, models);
  const std::shared_ptr<Model> model = read_model(options, models);
  Problem problem = read_problem(options, models, model);
  const LoadedTables tables = read_tables(options, site);
  if (site && site->outline)
    problem.solid = {.level = site->outline, .outline = site->outline, .has_formula = false};
  read_diffusivities(options, tables.functions, problem);
  settings.method = read_method(options, &problem, problem.domain.dimensions);
  for (const Mesh& mesh :
       read_meshes(options, problem.domain, settings.method.scheme, problem.model->description().size())) {
    settings.cases.push_back({with_data(options, problem, mesh.cells, tables.functions), mesh});
  }
  physics_of(*model)->fit_to_data(settings.problem(), model->description());
  settings.stopping = read_stopping(options);
  settings.method.rule.end_time = settings.stopping.time;
  settings.method.scheme.has_cell_terms =
      settings.problem().has_source() || problem.model->description().has_product;
  settings.files = read_files(options, models, settings.problem(), settings.stopping);
  settings.files.tables = tables.files;
  if (site) settings.files.coordinate_system = site->file.table->data().system;
  check_sensor_exists(settings);
  physics_of(*problem.model)->check_settings(settings);
  settings.saved = options.resolved(Role::adjustable);
  settings.fixed_lets = options.behind_numbers();
  std::erase_if(settings.fixed_lets, [&](const std::string& let) { return !settings.saved.contains(let); });
  check_exact_formulas(settings.problem(), settings.stopping.time);
  add_study(options, settings);
  return settings;
}

}  // namespace mdflux
