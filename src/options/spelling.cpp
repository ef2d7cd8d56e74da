// Suggests an option in place of one that is unknown.
#include <algorithm>
#include <map>

#include "options/catalogue.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

/// What other solvers call our options.
const std::map<std::string, std::vector<std::string>> other_names{
    {"boundary", {"bc", "bcs"}},
    {"cfl", {"courant"}},
    {"da_grid_x", {"n", "nx", "nx1", "mx", "cells", "ncells", "num_cells", "resolution", "dx"}},
    {"domain", {"xmin", "xmax", "x_min", "x_max", "length"}},
    {"output", {"o", "out"}},
    {"space", {"scheme"}},
    {"ts_dt", {"dt", "timestep", "time_step"}},
    {"ts_max_steps", {"nt", "steps", "nsteps", "nlim"}},
    {"ts_max_time",
     {"t", "tf", "time", "tend", "t_end", "tfinal", "t_final", "tlim", "tmax", "t_max", "end_time", "final_time"}},
    {"ts_mdrk_type", {"method", "integrator"}}};

/// Whether `name` is some whole words of `option`, as dt is of ts_dt, or a long piece of it.
bool is_part(const std::string& name, const std::string& option) {
  return ("_" + option + "_").find(name.size() > 3 ? name : "_" + name + "_") != std::string::npos;
}

/// Empty if no option is like it.
std::string likely_meant(const std::string& name, const std::vector<std::string>& known) {
  for (const auto& [option, names] : other_names) {
    if (std::ranges::count(names, name) > 0) return option;
  }
  std::vector<std::string> with_prefix;  // One for each equation, such as -euler_viscosity for -viscosity.
  std::ranges::copy_if(known, std::back_inserter(with_prefix),
                       [&](const std::string& option) { return option.ends_with("_" + name); });
  if (with_prefix.size() > 1 && with_prefix.size() <= 4) return joined(with_prefix, " or -");
  const std::string start = name.substr(0, 100);
  const int most_typos = static_cast<int>(start.size()) / 3;
  const auto typos = [&](const std::string& option) {
    const std::string lower = lower_case(option);
    return std::min(edit_distance(start, lower), is_part(start, lower) ? std::min(most_typos, 2) : most_typos + 1);
  };
  const std::string& nearest = *std::ranges::min_element(known, {}, typos);
  return typos(nearest) <= most_typos ? nearest : "";
}

}  // namespace

std::string unknown_option(const std::string& name, const std::vector<std::string>& known) {
  const std::string meant = likely_meant(lower_case(name), known);
  return concat(
      name.starts_with("da_") || name.starts_with("ts_") ? "neither mdflux nor PETSc uses " : "unknown option ",
      in_quotes("-" + name), "; ", meant.empty() ? "" : "the nearest is -" + meant + ", and ",
      "-help lists them all");
}

}  // namespace mdflux
