#include "options/catalogue.hpp"

#include "options/bundled.hpp"
#include "support/error.hpp"
#include "support/text.hpp"
#include "time/tableau.hpp"

namespace mdflux {
namespace {

std::vector<Option> equation_options(const Models& models) {
  std::vector<Option> options{{"equation", "", "", "the conservation law"}};
  std::vector<std::string> names;
  for (const auto& model : models) {
    names.push_back(model->description().name);
    for (const Parameter& parameter : model->parameters()) {
      options.push_back(
          {concat(names.back(), "_", parameter.name), "NUMBER", exact_text(*parameter.value), parameter.help});
    }
  }
  options[0].form = joined(names, "|");
  return options;
}

std::vector<Option> formula_options(const Models& models, const std::string& prefix, const std::string& what) {
  std::vector<Option> options;
  for (const auto& model : models) {
    for (const auto& names : {model->description().primitive_names, model->description().conserved_names}) {
      for (const std::string& name : names) options.push_back({prefix + name, "FORMULA", "", concat(name, what)});
    }
  }
  return options;
}

std::vector<Option> tableau_options() {
  std::vector<Option> options;
  for (int m = 1; m <= max_derivatives; ++m) {
    options.push_back(
        {concat("ts_mdrk_a", m), "LIST", "", concat("custom: the full matrix of derivative ", m, ", row by row")});
    options.push_back({concat("ts_mdrk_b", m), "LIST", "", concat("custom: the weights of derivative ", m)});
  }
  return options;
}

}  // namespace

Catalogue::Catalogue(const Models& models) {
  const std::string boundaries = "periodic|outflow|wall|fixed";
  add("Problem", Role::defining,
      {{"problem", joined(bundled_names(), "|"), "", "a bundled problem; every other option overrides it"}});
  add("Problem", Role::defining, equation_options(models));
  add("Problem", Role::defining,
      {{"domain", "A,B", "0,1", "the interval"},
       {"da_grid_x", "N", "100", "its number of cells"},
       {"cells_per_rank", "N", "", "in place of -da_grid_x, for weak scaling"},
       {"boundary", boundaries, "", "both ends; by default outflow for a Riemann problem, else periodic"},
       {"boundary_left", boundaries, "", "the left end alone"},
       {"boundary_right", boundaries, "", "the right end alone"},
       {"riemann_left", "LIST", "", "the primitive state left of a jump"},
       {"riemann_right", "LIST", "", "the primitive state right of it"},
       {"riemann_x", "NUMBER", "", "the place of the jump; by default the middle"}});
  add("Problem", Role::defining, formula_options(models, "initial_", " at the start, as a formula in x"));
  add("Problem", Role::adjustable,
      formula_options(models, "exact_", " of the exact solution, as a formula in x and t"));
  add("Space", Role::defining,
      {{"space", "weno|dg", "weno", "finite-difference WENO5, or discontinuous Galerkin"},
       {"dg_order", "M", "4", "modes in each cell, 1 to 6"}});
  add("Space", Role::adjustable,
      {{"dg_riemann", "llf|hlle", "llf", "the Riemann solver"},
       {"dg_limiter", "moment|none", "moment", "Krivodonova's limiter, on characteristic variables"},
       {"dg_dissipation", "stage|time_averaged", "stage", "which jump the Riemann solver damps"},
       {"weno_weights", "z|js|linear", "z", "the nonlinear weights"},
       {"weno_splitting", "global|local", "global", "one splitting speed, or one for each face and wave"},
       {"weno_average", "arithmetic|roe", "arithmetic", "the state whose eigenvectors a face uses"},
       {"weno_epsilon", "NUMBER", "", "absolute; by default 1e-12 relative to the initial data"},
       {"weno_power", "NUMBER", "2", "the weights' exponent"},
       {"positivity", "true|false", "true", "keep density, pressure and depth positive"}});
  add("Time", Role::adjustable,
      {{"ts_type", "mdrk|rk|ssp", "mdrk", "our stepper, or one of PETSc's"},
       {"ts_mdrk_type", joined(method_names(), "|") + "|custom", "tdrk4", "the method"}});
  add("Time", Role::adjustable, tableau_options());
  add("Time", Role::adjustable,
      {{"ts_rk_type", "NAME", "", "PETSc's method for -ts_type rk, such as 4 or 5dp"},
       {"ts_ssp_type", "NAME", "", "PETSc's method for -ts_type ssp, such as rks3 or rk104"},
       {"ts_ssp_nstages", "N", "", "its number of stages"},
       {"cfl", "NUMBER", "", "the CFL number; -method_info shows the default"},
       {"cfl_max", "NUMBER", "", "retry a step whose waves speed up beyond this CFL number"},
       {"ts_dt", "NUMBER", "", "a fixed step in place of -cfl; also spelled -ts_time_step"},
       {"ts_max_time", "NUMBER", "", "the end time"},
       {"ts_max_steps", "N", "", "stop after this many steps in all"}});
  add("Cluster", Role::adjustable,
      {{"halo", "stage|step", "stage", "one exchange for each stage, or one deep one for each step"},
       {"halo_overlap", "true|false", "true", "compute the interior while an exchange is under way"},
       {"wall_time", "SECONDS", "", "stop cleanly before this much time has passed"},
       {"checkpoint", "FILE", "", "save the run here when it stops, for whatever reason"},
       {"checkpoint_steps", "N", "", "also save it every N steps"}});
  add("Cluster", Role::passing, {{"restart", "FILE", "", "go on from a checkpoint, with its settings"}});
  add("Results", Role::adjustable,
      {{"output", "FILE", "", "write the solution, in HDF5"},
       {"output_frames", "K", "1", "at K evenly spaced times after the start"},
       {"summary", "FILE", "", "write the run's figures, in JSON"}});
  add("Results", Role::passing,
      {{"convergence", "LIST", "", "run these numbers of cells, and print errors and orders"},
       {"method_info", "", "", "print the method's order, costs and stability limit; solve nothing"}});
  add("Program", Role::passing,
      {{"options_file", "FILE", "", "read options from a file; as YAML if it ends in .yaml or .yml"},
       {"options_file_yaml", "FILE", "", "read options from a YAML file of any name"},
       {"help", "", "", "print this list"},
       {"help_petsc", "", "", "print PETSc's own options"},
       {"version", "", "", "print the version"}});
}

void Catalogue::add(const std::string& section, Role role, std::vector<Option> options) {
  for (Option& option : options) {
    option.section = section;
    option.role = role;
    if (find(option.name) == nullptr) options_.push_back(std::move(option));
  }
}

const Option* Catalogue::find(const std::string& name) const {
  const std::string wanted = name == "ts_time_step" ? "ts_dt" : name == "h" ? "help" : name;
  // An exact match comes first, for an equation that has both e and E.
  for (const Option& option : options_) {
    if (option.name == wanted) return &option;
  }
  for (const Option& option : options_) {
    if (lower_case(option.name) == lower_case(wanted)) return &option;
  }
  return nullptr;
}

std::string Catalogue::help() const {
  constexpr std::size_t column = 32;
  std::string text =
      "mdflux solves hyperbolic conservation laws with multiderivative Runge-Kutta methods.\n\n"
      "  mpirun -n 2 mdflux -problem shu_osher -da_grid_x 6000 -output shu.h5 -summary shu.json\n";
  std::string section;
  for (const Option& option : options_) {
    if (option.section != section) text += concat("\n", section = option.section, "\n");
    std::string usage = concat("  -", option.name, option.form.empty() ? "" : " ", option.form);
    usage += usage.size() < column ? std::string(column - usage.size(), ' ') : "\n" + std::string(column, ' ');
    text += concat(usage, option.help, option.fallback.empty() ? "" : " [" + option.fallback + "]", "\n");
  }
  return text + "\nPETSc's own options work too, such as -log_view, -ts_view and -ts_monitor.\n";
}

}  // namespace mdflux
