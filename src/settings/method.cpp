#include "settings/method.hpp"

#include <algorithm>
#include <iomanip>

#include "math/bisect.hpp"
#include "options/catalogue.hpp"
#include "space/space.hpp"
#include "support/error.hpp"
#include "support/petsc.hpp"
#include "support/text.hpp"
#include "support/world.hpp"
#include "time/stability.hpp"
#include "time/tableau.hpp"

namespace mdflux {
namespace {

struct SpaceChoice {
  const char* name;
  std::vector<Option> (*options)();
  Space (*read)(Options&, const Description*, int dimensions);
};

constexpr std::array spaces{SpaceChoice{"weno", weno::options, weno::read_space},
                            SpaceChoice{"dg", dg::options, dg::read_space}};

const Option positivity{"positivity", "true|false", "true",
                        "keep positive what must be, such as density and pressure"};

const Option ts_type{"ts_type", "mdrk|rk|ssp", "mdrk", "our stepper, or one of PETSc's"};
// These three are PETSc's, but a checkpoint must carry them.
const Option rk_type{"ts_rk_type", "NAME", "", "PETSc's method for -ts_type rk, such as 4 or 5dp"};
const Option ssp_type{"ts_ssp_type", "NAME", "", "PETSc's method for -ts_type ssp, such as rks3 or rk104"};
const Option ssp_stages{"ts_ssp_nstages", "N", "", "its number of stages"};

const Option usual_cfl{"cfl", "NUMBER", "", "the largest of the axes' CFL numbers; -method_info shows the default"};
const Option largest_cfl{"cfl_max", "NUMBER", "", "retry a step whose waves speed up beyond this CFL number"};
const Option cfl_at_shocks{"cfl_shocks", "NUMBER", "",
                           "with the central flux, in place of a larger -cfl while the sensor acts"};
const Option fixed_dt{
    "ts_dt",          "NUMBER",      "", "a fixed step in place of -cfl; also spelled -ts_time_step",
    Role::adjustable, "ts_time_step"};

const Option halo{"halo", "stage|step", "stage", "one exchange for each stage, or one deep one for each step"};
const Option overlap{"halo_overlap", "true|false", "true", "compute the interior while an exchange is under way"};

Option mdrk_type() { return {"ts_mdrk_type", joined(method_names(), "|") + "|custom", "tdrk4", "the method"}; }

Option custom_matrix(int m) {
  return {concat("ts_mdrk_a", m), "LIST", "", concat("custom: the full matrix of derivative ", m, ", row by row")};
}

Option custom_weights(int m) {
  return {concat("ts_mdrk_b", m), "LIST", "", concat("custom: the weights of derivative ", m)};
}

std::vector<Option> custom_options() {
  std::vector<Option> all;
  for (int m = 1; m <= max_derivatives; ++m) all.insert(all.end(), {custom_matrix(m), custom_weights(m)});
  return all;
}

Space read_space(Options& options, const Description* equation, int dimensions) {
  const SpaceChoice& chosen = spaces.at(options.choice_as<std::size_t>(space_option()));
  // A file may tune every scheme, and leave the choice to the command line.
  for (const SpaceChoice& other : spaces) {
    for (const Option& option : other.options()) {
      if (&other != &chosen && option.role == Role::adjustable) options.excuse_unless_typed(option);
    }
  }
  return chosen.read(options, equation, dimensions);
}

Tableau read_mdrk_tableau(Options& options) {
  const std::string name = options.choice(mdrk_type());
  if (name != "custom") return named_tableau(name);
  return custom_tableau([&](const std::string& wanted) -> std::optional<std::string> {
    for (const Option& option : custom_options()) {
      if (option.name == wanted && options.has(option)) return options.text(option);
    }
    return std::nullopt;
  });
}

Tableau read_petsc_tableau(Options& options, const std::string& type) {
  std::string given = "-ts_type " + type;
  for (const Option& option : {rk_type, ssp_type, ssp_stages}) {
    if (!options.has(option) || !option.name.starts_with("ts_" + type)) continue;
    const std::string value =
        option.form == "N" ? std::to_string(options.count(option, 1, 64)) : options.text(option);
    petsc::check(PetscOptionsSetValue(nullptr, ("-" + option.name).c_str(), value.c_str()));
    given += concat(" -", option.name, " ", in_quotes(value));
  }
  try {
    return petsc_tableau(type);
  } catch (const Error& error) {
    refuse(given, ": ", error.what());
  }
}

/// PETSc's integrators take a bare residual, so nothing can act on a stage as a whole.
void fit_to_petsc_integrator(Options& options, const Description* equation, Scheme& scheme) {
  const std::string why = concat("-ts_type ", scheme.ts_type, " cannot honour it; use -ts_type mdrk, or ");
  if (scheme.halo == HaloMode::step) options.reject(halo, why + "-halo stage");
  if (const auto& limiter = scheme.space.limiter)
    options.reject(*limiter, concat(why, "-", limiter->name, " none"));
  if (scheme.positivity && equation != nullptr && equation->has_positive) {
    if (options.has(positivity)) options.reject(positivity, why + "-positivity false");
    world::warn(concat("-ts_type ", scheme.ts_type,
                       " runs without the positivity limiter; -positivity false accepts that"));
  }
  scheme.positivity = false;
  options.resolve(positivity, "false");
}

/// The second bound keeps every stage within reach of the positivity limiter, and gives the paper's 0.4 to all its
/// WENO methods. The third keeps flow along the diagonal stable, where the axes' CFL numbers add up.
double default_cfl(const Scheme& scheme, double limit, bool has_stiff_source) {
  double longest_stage = 0.0;
  for (const Stage& stage : scheme.plan.stages) longest_stage = std::max(longest_stage, abs(stage.step_share));
  double cfl =
      std::min({scheme.space.share_of_cfl_limit * limit, 0.4 / longest_stage, 0.9 * limit / scheme.dimensions});
  if (scheme.dimensions > 1 && !scheme.space.symbols_at_shocks.empty()) {
    const double at_shocks = LinearStability(scheme.tableau, scheme.space.symbols_at_shocks).cfl_limit();
    cfl = std::min(cfl, 0.95 * at_shocks / scheme.dimensions);
  }
  // DG finds a stiff source before the faces' damping, so that source takes up half of what is stable.
  if (has_stiff_source && scheme.space.modal) cfl = std::min(cfl, 0.5 * limit / scheme.dimensions);
  const double digits = std::pow(10.0, 1.0 - std::floor(std::log10(cfl)));
  return std::floor(cfl * digits + 1e-9) / digits;
}

/// Empty if -convergence_dt is not given, or if a later option chooses the step in another way.
std::vector<double> read_steps_of_study(Options& options) {
  for (const Option& other : {fixed_dt, usual_cfl, largest_cfl}) {
    if (!options.replaces(convergence_dt_option, other)) return {};
  }
  std::vector<double> steps = options.numbers(convergence_dt_option);
  if (std::ranges::adjacent_find(steps, std::less_equal{}) != steps.end() || steps.back() <= 0.0)
    options.reject(convergence_dt_option, "expected decreasing positive steps, such as 0.004,0.002,0.001");
  return steps;
}

/// Gives a central flux its own limit. The `rule` so far is that of WENO, which holds at shocks.
void fit_to_central_flux(Options& options, const Scheme& scheme, StepRule& rule) {
  const double limit = LinearStability(scheme.tableau, scheme.space.central_symbols).cfl_limit();
  rule.at_shocks = {.cfl_limit = std::min(rule.cfl_limit, limit)};
  rule.cfl_limit = limit;
  if (rule.fixed_dt) return;
  const bool is_given = options.has(cfl_at_shocks);
  const double wanted =
      is_given ? options.number_above(cfl_at_shocks, 0.0) : default_cfl(scheme, rule.at_shocks->cfl_limit, false);
  rule.at_shocks->cfl = std::min(rule.cfl, wanted);
}

void turn_diffusion_on(const Options& options, const Problem& problem, Space& space) {
  if (auto* settings = std::get_if<weno::Settings>(&space.settings)) {
    settings->diffuses = problem.diffusivities.has_value();
    return;
  }
  const Description& equation = problem.model->description();
  std::string cause = equation.passengers_diffuse_by;
  for (std::size_t k = equation.diffusivities.size(); problem.diffusivities && k-- > 0;) {
    if (!problem.diffusivities->is_zero(k)) cause = equation.option_of(equation.diffusivities[k]);
  }
  options.reject(space_option(),
                 concat("DG has no diffusive flux, so it cannot honour -", cause, "; use -space weno"));
}

/// The largest diffusion number d for which a step is stable if it takes a share s of d, and a share 1 − s of the
/// largest CFL number that a step aims at, for every s.
double diffusion_limit(const Scheme& scheme, const StepRule& rule) {
  const auto is_stable = [&](double number) {
    constexpr int shares = 8;
    std::vector<Symbol> symbols;
    for (int k = 1; k <= shares; ++k) {
      const double waves = 0.9 * (shares - k) / shares;
      const double diffusion = number * k / shares;
      const double upwind_limit = rule.at_shocks ? rule.at_shocks->cfl_limit : rule.cfl_limit;
      symbols.push_back(scheme.space.with_diffusion(false, waves * upwind_limit, diffusion));
      if (rule.at_shocks) symbols.push_back(scheme.space.with_diffusion(true, waves * rule.cfl_limit, diffusion));
    }
    return LinearStability(scheme.tableau, symbols).growth(1.0) <= LinearStability::weak_growth;
  };
  double unstable = 0.25;
  while (is_stable(unstable)) unstable *= 2.0;
  while (unstable > 1e-3 && !is_stable(0.5 * unstable)) unstable *= 0.5;
  constexpr int halvings = 5;
  return bisect(0.5 * unstable, unstable, is_stable, halvings) - std::ldexp(0.5 * unstable, -halvings);
}

StepRule read_rule(Options& options, const Scheme& scheme, bool has_stiff_source,
                   const std::vector<double>& steps_of_study) {
  StepRule rule;
  rule.cfl_limit =
      scheme.space.oblique_limit(scheme.tableau, LinearStability(scheme.tableau, scheme.space.symbols).cfl_limit());
  if (!steps_of_study.empty()) {
    rule.fixed_dt = steps_of_study.back();
    options.resolve(fixed_dt, exact_text(steps_of_study.back()));
    return rule;
  }
  if (options.replaces(fixed_dt, usual_cfl) && options.replaces(fixed_dt, largest_cfl)) {
    rule.fixed_dt = options.number_above(fixed_dt, 0.0);
    return rule;
  }
  if (options.has(usual_cfl)) {
    rule.cfl = options.number_above(usual_cfl, 0.0);
  } else {
    rule.cfl = default_cfl(scheme, rule.cfl_limit, has_stiff_source);
  }
  const double limit_of_each = rule.cfl_limit / scheme.dimensions;
  rule.cfl_max =
      rule.cfl < limit_of_each ? std::clamp(limit_of_each, 1.02 * rule.cfl, 1.25 * rule.cfl) : 1.25 * rule.cfl;
  const auto published = scheme.space.published_cfl.find(scheme.tableau.name);
  if (published != scheme.space.published_cfl.end() && !has_stiff_source &&
      (!options.has(usual_cfl) || rule.cfl == published->second.cfl)) {
    rule.cfl = published->second.cfl;
    rule.cfl_max = published->second.cfl_max;
  }
  if (options.has(largest_cfl) && options.layer(largest_cfl) >= options.layer(usual_cfl)) {
    rule.cfl_max = options.number_above(largest_cfl, 0.0);
    if (rule.cfl_max < rule.cfl)
      options.reject(largest_cfl,
                     concat("it is below the ", options.layer(usual_cfl) == Layer::preset ? "preset's " : "",
                            "-cfl of ", rule.cfl));
  }
  options.resolve(usual_cfl, exact_text(rule.cfl));
  options.resolve(largest_cfl, exact_text(rule.cfl_max));
  return rule;
}

/// A step belongs to the scheme and the method that it was chosen for. So a preset drops that of a bundled problem
/// or a checkpoint. And only the central flux, which keeps itself stable, can take the long steps that it is given.
void drop_step_of_other_scheme(Options& options, const Space& space) {
  const std::vector step{usual_cfl, largest_cfl, cfl_at_shocks, fixed_dt};
  for (const Layer layer : {Layer::problem, Layer::checkpoint}) {
    if (options.has(preset_option())) options.drop(step, layer);
  }
  if (space.central_symbols.empty()) options.drop(step, Layer::preset);
}

/// Lists the options that the preset has set and that are in use, and the CFL numbers.
std::string describe_preset(Options& options, const StepRule& rule) {
  if (!options.has(preset_option())) return "";
  std::string text = concat("-preset ", options.choice(preset_option()), " chose");
  const Resolved used = options.resolved();
  if (options.layer(weno::weights_option()) != Layer::preset && options.layer(mdrk_type()) != Layer::preset)
    world::warn("other options override both the flux and the method of -preset " +
                options.choice(preset_option()));
  for (const auto& group : {space_options(), time_options()}) {
    for (const Option& option : group) {
      const bool is_default_step = option.name == usual_cfl.name && !options.has(usual_cfl);
      if (used.contains(option.name) && (options.layer(option) == Layer::preset || is_default_step))
        text += concat(" -", option.name, " ", used.at(option.name));
    }
  }
  if (rule.at_shocks && !rule.fixed_dt && !options.has(cfl_at_shocks))
    text += concat(" -cfl_shocks ", rule.at_shocks->cfl);
  return text + "\n";
}

}  // namespace

Option preset_option() {
  return {"preset", joined(bundled_names(Bundle::presets), "|"), "",
          "our best scheme, method and step for such a flow; other options override it", Role::passing};
}

Option space_option() {
  std::vector<std::string> names(spaces.size());
  std::ranges::transform(spaces, names.begin(), &SpaceChoice::name);
  return {"space", joined(names, "|"), names[0], "finite-difference WENO5, or discontinuous Galerkin",
          Role::defining};
}

std::vector<Option> space_options() {
  std::vector<Option> all{preset_option(), space_option(), positivity};
  for (const SpaceChoice& space : spaces) std::ranges::copy(space.options(), std::back_inserter(all));
  return all;
}

std::vector<Option> time_options() {
  std::vector<Option> all{ts_type, mdrk_type()};
  std::ranges::copy(custom_options(), std::back_inserter(all));
  all.insert(all.end(), {rk_type, ssp_type, ssp_stages, usual_cfl, largest_cfl, cfl_at_shocks, fixed_dt,
                         convergence_dt_option});
  return all;
}

std::vector<Option> halo_options() { return {halo, overlap}; }

Method read_method(Options& options, const Problem* problem, int dimensions) {
  const Description* equation = problem != nullptr ? &problem->model->description() : nullptr;
  const bool diffuses = problem != nullptr && problem->diffuses();
  Scheme scheme;
  scheme.dimensions = dimensions;
  scheme.space = read_space(options, equation, dimensions);
  drop_step_of_other_scheme(options, scheme.space);
  if (diffuses) turn_diffusion_on(options, *problem, scheme.space);
  if (problem != nullptr) scheme.space.stencil = problem->model->stencil(scheme.space.settings);
  scheme.positivity = options.flag(positivity);
  scheme.halo = options.choice_as<HaloMode>(halo);
  scheme.overlap = options.flag(overlap);
  scheme.ts_type = options.choice(ts_type);
  scheme.tableau =
      scheme.uses_petsc_integrator() ? read_petsc_tableau(options, scheme.ts_type) : read_mdrk_tableau(options);
  scheme.plan = make_plan(scheme.tableau);
  if (scheme.uses_petsc_integrator()) fit_to_petsc_integrator(options, equation, scheme);
  const std::vector<double> steps = read_steps_of_study(options);
  StepRule rule = read_rule(options, scheme, equation != nullptr && equation->has_stiff_source, steps);
  if (!scheme.space.central_symbols.empty()) fit_to_central_flux(options, scheme, rule);
  if (diffuses) rule.diffusion_limit = diffusion_limit(scheme, rule);
  return {
      scheme, rule,
      MethodFigures{.name = scheme.tableau.name,
                    .space = scheme.space.name,
                    .order = order_of(scheme.tableau),
                    .stages = scheme.uses_petsc_integrator() ? scheme.tableau.size() : scheme.plan.evaluations(),
                    .derivatives = scheme.tableau.derivatives(),
                    .arrays = scheme.arrays(),
                    .halo_width = scheme.halo_width(),
                    .halo_axes = scheme.halo_axes_at_once(),
                    .stage_reaches = scheme.reaches(),
                    .exchanges_per_step = scheme.exchanges_per_step(),
                    .stability_polynomial = stability_polynomial(scheme.tableau),
                    .cfl_limit = rule.cfl_limit,
                    .cfl = rule.cfl,
                    .cfl_max = rule.cfl_max,
                    .cfl_limit_at_shocks = rule.at_shocks ? rule.at_shocks->cfl_limit : 0.0,
                    .cfl_at_shocks = rule.at_shocks ? rule.at_shocks->cfl : 0.0},
      steps, describe_preset(options, rule)};
}

void drop_cfl_of_other_scheme(Options& options, const Options& problem) {
  if (options.choice(space_option()) != problem.peek(space_option()))
    options.drop({usual_cfl, largest_cfl}, Layer::problem);
}

void drop_replaced_method(Options& options, const Resolved& saved) {
  // The CFL number of one method may be far too large for another.
  const bool is_new =
      std::ranges::any_of(std::array{ts_type, mdrk_type(), rk_type, ssp_type}, [&](const Option& option) {
        return options.layer(option) > Layer::checkpoint &&
               (!saved.contains(option.name) || lower_case(options.text(option)) != saved.at(option.name));
      });
  // So may that of the central flux for any other.
  const Option weights = weno::weights_option();
  const bool was_central = saved.contains(weights.name) && saved.at(weights.name) == "central";
  if (is_new || (was_central && options.choice(weights) != "central"))
    options.drop({usual_cfl, largest_cfl, cfl_at_shocks}, Layer::checkpoint);
  // A tableau is replaced whole.
  if (options.layer(custom_weights(1)) > Layer::checkpoint) options.drop(custom_options(), Layer::checkpoint);
}

void warn_if_unstable(const Method& method, double cfl, double limit) {
  const std::string pairing = concat(method.figures.name, " with ", method.figures.space);
  if (cfl > limit) {
    world::warn(
        concat(std::setprecision(3), "CFL ", cfl, method.scheme.dimensions > 1 ? ", summed over the axes," : "",
               " is above the linear stability limit of ", pairing, ", ", limit, "; expect an unstable run"));
    return;
  }
  const Space& space = method.scheme.space;
  const double growth =
      LinearStability(method.scheme.tableau, method.rule.at_shocks ? space.central_symbols : space.symbols)
          .growth(cfl);
  if (growth > LinearStability::no_growth) {
    world::warn(concat(std::setprecision(2), pairing, " is weakly unstable at CFL ", cfl, ": some waves grow by ",
                       growth, " of their size in each step"));
  }
}

}  // namespace mdflux
