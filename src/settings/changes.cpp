#include "settings/changes.hpp"

#include <filesystem>
#include <regex>

#include "io/paths.hpp"
#include "settings/domain.hpp"
#include "settings/mesh.hpp"
#include "settings/solid.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

Cell saved_cells(const Resolved& saved) {
  Cell cells{1, 1, 1};
  for (int axis = 0; axis < max_dimensions; ++axis) {
    if (const auto found = saved.find(cells_along(axis).name); found != saved.end())
      cells[axis] = static_cast<Index>(parse_number(found->second).value_or(1.0));
  }
  return cells;
}

/// The options that name a file which the run writes.
std::vector<std::string> written_files(const Models& models) {
  std::vector<std::string> names;
  for (const Option& file : file_options(models)) {
    if (file.form == "FILE" && file.role != Role::passing) names.push_back(file.name);
  }
  return names;
}

/// a.h5 becomes a_regrid_64x64.h5, or a_regrid_64x64_2.h5 if the run comes to that grid for the second time.
void rename_inherited_files(Options& options, const Past& past, const Models& models, const Cell& cells,
                            int dimensions) {
  const auto visits = std::ranges::count_if(past.changes, [&](const Change& change) {
    return change.is_of_grid() && change.to == describe_counts(cells, dimensions);
  });
  const std::string ending =
      concat("_regrid_", describe_counts(cells, dimensions, "x"), visits > 0 ? concat("_", visits + 1) : "");
  for (const std::string& name : written_files(models)) {
    const Option file{name, "FILE", "", ""};
    std::filesystem::path path = options.peek(file);
    if (options.layer(file) != Layer::checkpoint || world::any(world::rank() == 0 && is_stream(path))) continue;
    const std::string stem = std::regex_replace(path.stem().string(), std::regex("_regrid_[0-9x_]+$"), "");
    path.replace_filename(concat(stem, ending, path.extension().string()));
    options.add({{name, path.string(), ""}}, Layer::checkpoint);
    world::print(concat("on the new grid, -", name, " is ", in_quotes(path.string()), "\n"));
  }
}

/// The solid's formula may use the size of the cells.
OldGrid old_grid_of(Options& options, const Resolved& saved, Problem problem) {
  const Cell cells = saved_cells(saved);
  read_solid(options, problem.domain.cell_size(cells), problem);
  return {cells, problem.solid};
}

/// An exact solution belongs to the sources, the diffusivities and the initial data of the run's start.
void drop_outdated_exact(const Options& options, const Catalogue& catalogue, Settings& settings) {
  Problem& problem = settings.cases.back().problem;
  const auto depends_on_grid = [](const Formula& formula) {
    return std::ranges::any_of(std::array{"dx", "dy", "dz", random_call},
                               [&](auto name) { return formula.uses(name); });
  };
  const bool has_other_data = std::ranges::any_of(problem.formulas_at_start(), depends_on_grid);
  const auto outdates = [&](const Change& change) { return !change.is_of_grid() || has_other_data; };
  if (!problem.exact) return;
  if (problem.exact->source.empty()) {
    if (std::ranges::any_of(settings.changes.all, outdates)) problem.exact.reset();
    return;
  }
  const auto is_exact = [](const auto& entry) { return entry.first.starts_with("exact_"); };
  const auto is_given_anew = [&](const auto& entry) {
    return is_exact(entry) && options.layer(*catalogue.find(entry.first)) > Layer::checkpoint;
  };
  if (std::ranges::none_of(settings.changes.now(), outdates) || std::ranges::any_of(settings.saved, is_given_anew))
    return;
  problem.exact.reset();
  std::erase_if(settings.saved, is_exact);
}

}  // namespace

bool adapt_to_new_grid(Options& options, const Resolved& saved, const Past& past, const Models& models) {
  const int dimensions = read_dimensions(options);
  const Cell old = saved_cells(saved);
  Cell cells = old;
  for (int axis = 0; axis < dimensions; ++axis) {
    const Option option = cells_along(axis);
    const double growth = static_cast<double>(cells[0]) / static_cast<double>(old[0]);
    if (options.layer(option) > Layer::checkpoint) {
      cells[axis] = options.count(option, 1, std::numeric_limits<Index>::max() >> 11);
    } else if (growth != 1.0) {
      cells[axis] = static_cast<Index>(std::clamp(std::round(growth * static_cast<double>(old[axis])), 1.0, 1e18));
      options.add({{option.name, std::to_string(cells[axis]), ""}}, Layer::checkpoint);
    }
  }
  if (cells == old) return false;
  rename_inherited_files(options, past, models, cells, dimensions);
  // The means start anew.
  const Option& start = means_start_option;
  if (options.layer(start) == Layer::checkpoint && options.number(start) < past.time) {
    options.drop({start}, Layer::checkpoint);
    options.forget(start);
  }
  return true;
}

void protect_old_files(const Resolved& saved, const Models& models, const Settings& settings) {
  Resolved old{{"checkpoint", settings.files.restart}};
  for (const std::string& name : written_files(models)) {
    if (saved.contains(name) && name != summary_option.name) old.emplace(name, saved.at(name));
  }
  world::on_root([&] {
    for (const std::string& name : written_files(models)) {
      for (const auto& [kind, path] : old) {
        if (settings.saved.contains(name) && !is_stream(path) && same_file(path, settings.saved.at(name)))
          refuse("the ", kind, " ", in_quotes(path), " belongs to the old grid; give another -", name);
      }
    }
  });
}

void note_changes(Options& options, const Resolved& saved, const Past& past, const Catalogue& catalogue,
                  bool has_new_grid, Settings& settings) {
  const double time = past.time;
  const Problem& problem = settings.problem();
  Changes& changes = settings.changes;
  changes.all = past.changes;
  changes.earlier = changes.all.size();
  if (has_new_grid) {
    changes.old_grid = old_grid_of(options, saved, problem);
    changes.all.push_back({time, Change::grid, describe_counts(saved_cells(saved), problem.domain.dimensions),
                           describe_counts(settings.cases.back().mesh.cells, problem.domain.dimensions)});
    if (settings.files.maps)
      world::warn(concat("the maps start anew on the new grid, so they lack all between t = 0 and ", time));
  }
  const Resolved defining = options.resolved(Role::defining);
  for (const auto& [name, value] : options.resolved(Role::driving)) {
    const std::string before = saved.contains(name) ? saved.at(name) : catalogue.find(name)->fallback;
    if (value != before && !defining.contains(name)) changes.all.push_back({time, name, before, value});
  }
  settings.cases.back().problem.is_changed = !changes.all.empty();
  drop_outdated_exact(options, catalogue, settings);
}

}  // namespace mdflux
