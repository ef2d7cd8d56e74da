#include "app/restart.hpp"

#include <algorithm>

#include "io/checkpoint.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

[[noreturn]] void refuse_change(const std::string& path, const std::string& name, const Resolved& saved,
                                const std::string& wanted) {
  refuse("a restart cannot change -", name, " to ", in_quotes(wanted), ": the checkpoint ", in_quotes(path),
         saved.contains(name) ? " has " + in_quotes(saved.at(name)) : " was made without it");
}

}  // namespace

Settings read_restart_settings(Options& options, const Catalogue& catalogue, const Models& models) {
  const std::string path = options.text("restart");
  const Resolved saved = read_checkpoint_options(path);
  const auto check_unchanged = [&](const std::string& name, const std::string& value) {
    if (!saved.contains(name) || saved.at(name) != value) refuse_change(path, name, saved, value);
  };
  // With these changed, the other settings would fail for a reason that hides the real one.
  for (const char* name : {"problem", "equation", "space"}) {
    if (options.has(name)) check_unchanged(name, options.choice(name));
  }

  std::vector<Entry> entries;
  for (const auto& [name, value] : saved) {
    if (catalogue.find(name) == nullptr) {
      fail_on_file("the checkpoint ", in_quotes(path), " has the option -", name,
                   ", which this program does not know");
    }
    entries.push_back({name, value, concat("in the checkpoint ", in_quotes(path), ", ")});
  }
  options.add(entries, Layer::checkpoint);
  // The CFL number of one method may be far too large for another.
  const bool new_method = std::ranges::any_of(
      std::array{"ts_type", "ts_mdrk_type", "ts_rk_type", "ts_ssp_type"}, [&](const char* name) {
        return options.layer(name) > Layer::checkpoint &&
               (!saved.contains(name) || lower_case(options.text(name)) != saved.at(name));
      });
  if (new_method) options.drop({"cfl", "cfl_max"}, Layer::checkpoint);

  // A tableau is replaced whole.
  std::vector<std::string> tableau;
  for (int m = 1; m <= max_derivatives; ++m) {
    tableau.insert(tableau.end(), {concat("ts_mdrk_a", m), concat("ts_mdrk_b", m)});
  }
  if (options.layer("ts_mdrk_b1") > Layer::checkpoint) options.drop(tableau, Layer::checkpoint);

  Settings settings = read_settings(options, catalogue, models);
  for (const auto& [name, value] : settings.defining) check_unchanged(name, value);
  if (saved.contains("output")) settings.files.earlier_output = saved.at("output");
  return settings;
}

}  // namespace mdflux
