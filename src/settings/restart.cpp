#include "io/checkpoint.hpp"
#include "settings/changes.hpp"
#include "settings/mesh.hpp"
#include "setup/lookups.hpp"
#include "support/error.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

/// The first of some options that differs from the checkpoint's. One that is missing counts as switched off.
std::optional<std::string> first_changed(const std::vector<std::string>& names, const Resolved& saved,
                                         const Resolved& now) {
  const auto changed = std::ranges::find_if(names, [&](const std::string& name) {
    const auto value = [&](const Resolved& options) { return options.contains(name) ? options.at(name) : "false"; };
    return value(now) != value(saved);
  });
  return changed == names.end() ? std::nullopt : std::optional(*changed);
}

/// The name under which the earlier run wrote the `file`, if this run may add to that. It may not if it changes one
/// of the `premises`, the options that say what the file holds.
std::string file_to_continue(const Option& file, const std::vector<std::string>& premises, const Resolved& saved,
                             const Resolved& now) {
  if (!saved.contains(file.name)) return "";
  const std::string& earlier = saved.at(file.name);
  const auto changed = first_changed(premises, saved, now);
  if (!changed) return earlier;
  const std::string why = concat("-", *changed, " differs from the checkpoint's, so the ", file.name, " ",
                                 in_quotes(earlier), " cannot go on");
  if (world::any(world::rank() == 0 && same_file(earlier, now.at(file.name))))
    refuse(why, "; give another -", file.name);
  world::warn(concat(why, ", and ", in_quotes(now.at(file.name)), " starts at the checkpoint"));
  return "";
}

bool takes_time(const Problem& problem, const Table& table, std::size_t argument) {
  return std::ranges::any_of(lookups_in(problem.forcing_formulas), [&](const Lookup& lookup) {
    return lookup.table == &table && lookup.argument == static_cast<int>(argument) && lookup.has_time;
  });
}

/// Refuses a table that has changed since the checkpoint. It may have gained later times, but if it grew in space
/// it would change the ghost cells that lay beyond it.
void check_table(const std::string& path, const TableFile& file, bool is_defining, const Problem& problem) {
  const TableStamp earlier = read_table_stamp(path, file.option);
  const TableData& data = file.table->data();
  if (earlier.checksum == file.stamp.checksum || earlier.checksum == data.former_checksum) return;
  bool is_record = false;
  for (std::size_t axis = 0; axis < data.axes.size(); ++axis) {
    if (is_defining && !takes_time(problem, *file.table, axis)) continue;
    if (is_extension(data, axis, earlier)) return;
    is_record = is_defining;
  }
  refuse("-", file.option, ": the numbers in ", in_quotes(file.path), " have changed since the checkpoint ",
         in_quotes(path), " was written; put the earlier file back",
         is_record ? ", and add only later times to it" : "",
         is_defining ? "" : ", or give the new one another name");
}

}  // namespace

Settings read_restart_settings(Options& options, const Catalogue& catalogue, const Models& models) {
  const std::string path = options.text(restart_option);
  Resolved saved = read_checkpoint_options(path);
  const auto fixed_lets = saved.extract(fixed_lets_name);
  const auto check_unchanged = [&](const std::string& name, const std::string& value) {
    // An option that is newer than the checkpoint had its default.
    const std::optional<Option> option = catalogue.find(name);
    if (saved.contains(name) ? saved.at(name) == value : option && option->fallback == value) return;
    if (name.starts_with("da_grid_"))
      refuse("to change the grid at a restart, give -da_grid_x, not -cells_per_rank");
    refuse("a restart cannot change -", name, " to ", in_quotes(value), ": the checkpoint ", in_quotes(path),
           saved.contains(name) ? " has " + in_quotes(saved.at(name)) : " was made without it");
  };
  if (options.layer(space_option()) == Layer::preset && saved.contains("space") &&
      saved.at("space") != options.peek(space_option()))
    options.reject(preset_option(), "it needs another -space than the checkpoint's, which a restart cannot change");
  // With these changed, the other settings would fail for a reason that hides the real one.
  for (const Option& option : {problem_option(), equation_option(models), space_option()}) {
    if (options.has(option)) check_unchanged(option.name, options.choice(option));
  }

  std::vector<Entry> entries;
  for (const auto& [name, value] : saved) {
    if (!catalogue.find(name)) {
      fail_on_file("the checkpoint ", in_quotes(path), " has the option -", name,
                   ", which this program does not know");
    }
    entries.push_back({name, value, concat("in the checkpoint ", in_quotes(path), ", ")});
  }
  options.add(entries, Layer::checkpoint);
  drop_replaced_method(options, saved);
  const Past past = read_checkpoint_past(path);
  const bool has_new_grid = adapt_to_new_grid(options, saved, past, models);

  Settings settings = read_settings(options, models);
  Resolved fixed = options.resolved(Role::defining);
  for (int axis = 0; has_new_grid && axis < max_dimensions; ++axis) fixed.erase(cells_along(axis).name);
  std::istringstream lets(fixed_lets ? fixed_lets.mapped() : "");
  for (std::string let; lets >> let;) {
    if (settings.saved.contains(let)) fixed[*settings.fixed_lets.insert(let).first] = settings.saved.at(let);
  }
  for (const auto& [name, value] : fixed) check_unchanged(name, value);
  for (const TableFile& table : settings.files.tables) {
    const bool is_kept = saved.contains(table.option) && settings.saved.contains(table.option) &&
                         saved.at(table.option) == settings.saved.at(table.option);
    const bool is_defining = options.resolved(Role::driving).contains(table.option);
    if (is_kept) world::on_root([&] { check_table(path, table, is_defining, settings.problem()); });
  }
  note_changes(options, saved, past, catalogue, has_new_grid, settings);
  if (has_new_grid) {
    protect_old_files(saved, models, settings);
    return settings;
  }
  Files& files = settings.files;
  files.means.go_on = !first_changed(files.means.premises, saved, settings.saved);
  files.earlier_output = file_to_continue(output_option, files.output_premises, saved, settings.saved);
  files.history.earlier = file_to_continue(history_option, files.history.premises, saved, settings.saved);
  return settings;
}

}  // namespace mdflux
