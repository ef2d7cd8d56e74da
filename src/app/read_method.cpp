#include <algorithm>
#include <iomanip>

#include "app/settings.hpp"
#include "support/error.hpp"
#include "support/petsc.hpp"
#include "support/text.hpp"
#include "support/world.hpp"
#include "time/order.hpp"
#include "time/petsc_methods.hpp"
#include "time/stability.hpp"

namespace mdflux {
namespace {

SpaceSettings read_space(Options& options, const Description* equation) {
  if (options.choice("space") == "dg") {
    return dg::Settings{static_cast<int>(options.count("dg_order", 1, dg::max_order)),
                        options.choice_as<dg::Riemann>("dg_riemann"), options.choice_as<dg::Limiter>("dg_limiter"),
                        options.choice_as<dg::Dissipation>("dg_dissipation")};
  }
  weno::Settings settings;
  settings.weights = options.choice_as<weno::Weights>("weno_weights");
  settings.splitting = options.choice_as<weno::Splitting>("weno_splitting");
  if (equation == nullptr || equation->has_roe_average) {
    settings.average = options.choice_as<weno::Average>("weno_average");
  }
  if (settings.weights != weno::Weights::linear) {
    if (options.has("weno_epsilon")) settings.epsilon = options.number_above("weno_epsilon", 0.0);
    settings.power = options.number_above("weno_power", 0.0);
  }
  return settings;
}

Tableau read_tableau(Options& options, const std::string& ts_type) {
  if (ts_type == "mdrk") {
    const std::string name = options.choice("ts_mdrk_type");
    if (name != "custom") return named_tableau(name);
    return custom_tableau([&](const std::string& option) {
      return options.has(option) ? std::optional(options.text(option)) : std::nullopt;
    });
  }
  // These are PETSc's, but a checkpoint must carry them.
  std::string given = "-ts_type " + ts_type;
  for (const std::string name : {"ts_rk_type", "ts_ssp_type", "ts_ssp_nstages"}) {
    if (!options.has(name) || !name.starts_with("ts_" + ts_type)) continue;
    const std::string value =
        name.ends_with("type") ? options.text(name) : std::to_string(options.count(name, 1, 64));
    petsc::check(PetscOptionsSetValue(nullptr, ("-" + name).c_str(), value.c_str()));
    given += concat(" -", name, " ", in_quotes(value));
  }
  try {
    return petsc_tableau(ts_type);
  } catch (const Error& error) {
    refuse(given, ": ", error.what());
  }
}

/// PETSc's integrators take a bare residual, so nothing can act on a stage as a whole.
void fit_to_petsc_integrator(Options& options, const Description* equation, Scheme& scheme) {
  const std::string why = concat("-ts_type ", scheme.ts_type, " cannot honour it; use -ts_type mdrk, or ");
  if (scheme.halo == HaloMode::step) options.reject("halo", why + "-halo stage");
  const auto* dg = std::get_if<dg::Settings>(&scheme.space);
  if (dg != nullptr && dg->limiter != dg::Limiter::none) options.reject("dg_limiter", why + "-dg_limiter none");
  if (scheme.positivity && equation != nullptr && equation->has_positive) {
    if (options.has("positivity")) options.reject("positivity", why + "-positivity false");
    world::warn(concat("-ts_type ", scheme.ts_type,
                       " runs without the positivity limiter; -positivity false accepts that"));
  }
  scheme.positivity = false;
  options.resolve("positivity", "false");
}

/// The paper's CFL and largest CFL, for DG of order 4.
std::optional<std::pair<double, double>> papers_pair(const Scheme& scheme) {
  static const std::map<std::string, std::pair<double, double>> pairs{
      {"tdrk4", {0.08, 0.085}}, {"ssprk3", {0.125, 0.13}}, {"ssprk104", {0.44, 0.45}}};
  const auto* dg = std::get_if<dg::Settings>(&scheme.space);
  if (dg == nullptr || dg->order != 4 || !pairs.contains(scheme.tableau.name)) return std::nullopt;
  return pairs.at(scheme.tableau.name);
}

/// WENO needs more room under the limit than DG does, to stay accurate at shocks. The second bound keeps every
/// stage within reach of the positivity limiter, and gives the paper's 0.4 to all its WENO methods.
double default_cfl(const Scheme& scheme, double limit) {
  double longest_stage = 0.0;
  for (const Stage& stage : scheme.plan.stages) longest_stage = std::max(longest_stage, abs(stage.fraction));
  const double cfl =
      std::min((std::holds_alternative<dg::Settings>(scheme.space) ? 0.9 : 0.5) * limit, 0.4 / longest_stage);
  const double digits = std::pow(10.0, 1.0 - std::floor(std::log10(cfl)));
  return std::floor(cfl * digits + 1e-9) / digits;
}

StepRule read_rule(Options& options, const Scheme& scheme) {
  StepRule rule;
  rule.cfl_limit = LinearStability(scheme.tableau, scheme.symbols()).cfl_limit();
  if (options.replaces("ts_dt", "cfl") && options.replaces("ts_dt", "cfl_max")) {
    rule.fixed_dt = options.number_above("ts_dt", 0.0);
    return rule;
  }
  if (options.has("cfl")) {
    rule.cfl = options.number_above("cfl", 0.0);
  } else {
    rule.cfl = default_cfl(scheme, rule.cfl_limit);
  }
  rule.cfl_max =
      rule.cfl < rule.cfl_limit ? std::clamp(rule.cfl_limit, 1.02 * rule.cfl, 1.25 * rule.cfl) : 1.25 * rule.cfl;
  if (const auto pair = papers_pair(scheme); pair && (!options.has("cfl") || rule.cfl == pair->first)) {
    std::tie(rule.cfl, rule.cfl_max) = *pair;
  }
  if (options.has("cfl_max") && options.layer("cfl_max") >= options.layer("cfl")) {
    rule.cfl_max = options.number_above("cfl_max", 0.0);
    if (rule.cfl_max < rule.cfl) options.reject("cfl_max", concat("it is below the -cfl of ", rule.cfl));
  }
  options.resolve("cfl", exact_text(rule.cfl));
  options.resolve("cfl_max", exact_text(rule.cfl_max));
  return rule;
}

}  // namespace

Method read_method(Options& options, const Description* equation) {
  Scheme scheme;
  scheme.space = read_space(options, equation);
  scheme.positivity = options.flag("positivity");
  scheme.halo = options.choice_as<HaloMode>("halo");
  scheme.overlap = options.flag("halo_overlap");
  scheme.ts_type = options.choice("ts_type");
  scheme.tableau = read_tableau(options, scheme.ts_type);
  scheme.plan = make_plan(scheme.tableau);
  if (scheme.uses_petsc_integrator()) fit_to_petsc_integrator(options, equation, scheme);
  const StepRule rule = read_rule(options, scheme);
  return {
      scheme, rule,
      MethodFigures{.name = scheme.tableau.name,
                    .space = scheme.space_name(),
                    .order = order_of(scheme.tableau),
                    .stages = scheme.uses_petsc_integrator() ? scheme.tableau.size() : scheme.plan.evaluations(),
                    .derivatives = scheme.tableau.derivatives(),
                    .arrays = scheme.arrays(),
                    .halo_width = scheme.halo_width(),
                    .exchanges_per_step = scheme.exchanges_per_step(),
                    .stability_polynomial = stability_polynomial(scheme.tableau),
                    .cfl_limit = rule.cfl_limit,
                    .cfl = rule.cfl,
                    .cfl_max = rule.cfl_max}};
}

void warn_if_unstable(const Method& method, double cfl) {
  const std::string pairing = concat(method.figures.name, " with ", method.figures.space);
  if (cfl > method.rule.cfl_limit) {
    world::warn(concat(std::setprecision(3), "CFL ", cfl, " is above the linear stability limit of ", pairing, ", ",
                       method.rule.cfl_limit, "; expect an unstable run"));
    return;
  }
  const double growth = LinearStability(method.scheme.tableau, method.scheme.symbols()).growth(cfl);
  if (growth > LinearStability::no_growth) {
    world::warn(concat(std::setprecision(2), pairing, " is weakly unstable at CFL ", cfl, ": some waves grow by ",
                       growth, " of their size in each step"));
  }
}

}  // namespace mdflux
