#include "settings/equation.hpp"

#include "settings/domain.hpp"
#include "settings/formulas.hpp"
#include "setup/physics.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

using Names = std::vector<std::string>;

/// A parameter's default as text, without the zeros at the end of a list.
std::string default_of(const Model& model, const Parameter& parameter) {
  int count = parameter.per_axis ? model.description().dimensions : 1;
  while (count > 1 && parameter.value[count - 1] == 0.0) --count;
  Names numbers;
  for (int axis = 0; axis < count; ++axis) numbers.push_back(exact_text(parameter.value[axis]));
  return joined(numbers, ",");
}

Option parameter_option(const Model& model, const Parameter& parameter) {
  const bool is_mapped = physics_of(model)->mapped_parameter() == parameter.name;
  return {concat(model.description().name, "_", parameter.name),
          is_mapped            ? "FORMULA"
          : parameter.per_axis ? "A[,B[,C]]"
                               : "NUMBER",
          default_of(model, parameter), parameter.help, Role::defining};
}

void read_parameter(Options& options, const Model& model, const Parameter& parameter) {
  const Option option = parameter_option(model, parameter);
  if (option.form == "FORMULA" && !parse_number(options.peek(option))) {
    *parameter.value = 1.0;  // `read_stiff_factor` does the rest.
    return;
  }
  if (!parameter.per_axis) {
    if (parameter.above == Parameter::not_negative && options.number(option) < 0.0)
      options.reject(option, "it must not be negative");
    *parameter.value = options.number_above(option, parameter.above);
    return;
  }
  std::vector<double> values = options.numbers(option);
  const int dimensions = model.description().dimensions;
  if (std::ssize(values) > dimensions) {
    options.reject(option, concat("the domain has only ", dimensions, dimensions == 1 ? " axis" : " axes",
                                  "; write decimals with a point"));
  }
  values.resize(dimensions);
  if (std::ranges::min(values) <= parameter.above)
    options.reject(option, concat("each axis needs a number greater than ", parameter.above));
  std::ranges::copy(values, parameter.value);
}

std::vector<Option> coefficient_options(const Description& equation) {
  std::vector<Option> all;
  for (const Coefficient& one : equation.coefficients) {
    all.push_back({equation.option_of(one), "FORMULA", "",
                   concat(equation.name, ": ", one.help, "; formulas then know it as ", one.name), Role::defining});
  }
  return all;
}

std::vector<Option> diffusivity_options(const Description& equation) {
  std::vector<Option> all;
  for (const Coefficient& one : equation.diffusivities)
    all.push_back({equation.option_of(one), "FORMULA", "", one.help, Role::driving});
  return all;
}

/// A coefficient's own option does not name its equation, so it is easily taken to act on any.
void refuse_coefficients(const Options& options, const Description& other, const std::string& chosen) {
  const std::vector<Option> members = coefficient_options(other);
  for (std::size_t k = 0; k < members.size(); ++k) {
    if (other.coefficients[k].option != nullptr && options.layer(members[k]) > Layer::problem)
      options.reject(members[k], concat("it belongs to -equation ", other.name, ", and not to ", chosen));
  }
}

/// Likewise for the option that names passengers.
void refuse_passengers(const Options& options, const Models& models, const Model& chosen) {
  if (!physics_of(chosen)->passenger_options().empty()) return;
  Names carriers;
  std::optional<Option> given;
  for (const auto& model : models) {
    const std::vector<Option> own = physics_of(*model)->passenger_options();
    if (own.empty() || !options.has(own[0])) continue;
    given = own[0];
    if (std::ranges::count(carriers, model->description().name) == 0) carriers.push_back(model->description().name);
  }
  if (given)
    options.reject(*given, concat("it needs one of ", joined(carriers), ", and not ", chosen.description().name));
}

}  // namespace

Option equation_option(const Models& models) {
  Names names;
  for (const auto& model : models) {
    if (std::ranges::count(names, model->description().name) == 0) names.push_back(model->description().name);
  }
  return {"equation", joined(names, "|"), "", "the conservation law", Role::defining};
}

std::vector<Option> equation_options(const Models& models) {
  std::vector<Option> all{equation_option(models)};
  const auto add = [&](const Option& option) {
    if (std::ranges::count(all, option.name, &Option::name) == 0) all.push_back(option);
  };
  for (const auto& model : models) {
    for (const Parameter& parameter : model->parameters()) add(parameter_option(*model, parameter));
    std::ranges::for_each(coefficient_options(model->description()), add);
    std::ranges::for_each(diffusivity_options(model->description()), add);
  }
  for (const auto& model : models) std::ranges::for_each(physics_of(*model)->passenger_options(), add);
  for (const auto& model : models) {
    if (const auto reader = physics_of(*model)->site_reader()) add(reader->option);
  }
  return all;
}

std::vector<Option> options_of(const Description& equation) {
  std::vector<Option> all = coefficient_options(equation);
  std::ranges::copy(diffusivity_options(equation), std::back_inserter(all));
  for (const std::string& name : equation.parameter_names)
    all.push_back({concat(equation.name, "_", name), "", "", ""});
  return all;
}

bool has_option(const Description& equation, const Option& option) {
  return std::ranges::count(options_of(equation), option.name, &Option::name) > 0;
}

std::shared_ptr<Model> read_model(Options& options, const Models& models) {
  if (!options.has(equation_option(models))) {
    refuse("nothing to solve: give -problem NAME, or -equation with initial data; -help lists both");
  }
  const std::string name = options.choice(equation_option(models));
  const int dimensions = read_dimensions(options);
  int most = 0;
  std::shared_ptr<Model> chosen;
  const auto options_given = [&](const Model& model) {
    return std::ranges::count_if(options_of(model.description()),
                                 [&](const Option& one) { return options.has(one); });
  };
  for (const auto& model : models) {
    if (model->description().name != name) {
      refuse_coefficients(options, model->description(), name);
      continue;
    }
    most = std::max(most, model->description().dimensions);
    if (model->description().dimensions != dimensions) continue;
    if (!chosen || options_given(*model) > options_given(*chosen)) chosen = model;
  }
  if (most < dimensions)
    refuse(name, " has no flux along ", axis_names[most], ", so -domain can have at most ", 2 * most, " numbers");
  if (!chosen) refuse(name, " is not defined in ", dimensions, "D; give -domain ", 2 * most, " numbers");
  for (const Parameter& parameter : chosen->parameters()) read_parameter(options, *chosen, parameter);
  chosen->prepare();
  refuse_passengers(options, models, *chosen);
  chosen = physics_of(*chosen)->with_passengers(options, chosen, models);
  options.refuse_unknown_variables(variable_names(chosen->description()));
  return chosen;
}

void read_diffusivities(Options& options, const Tables& tables, Problem& problem) {
  const std::vector<Option> members = diffusivity_options(problem.model->description());
  if (options.top_layer(members) == Layer::none) return;
  problem.scope = read_scope(options, *problem.model, tables);
  Formula::Scope scope = problem.scope;
  scope.has_time = true;
  scope.variables = Quantities(problem).names();
  const Formula formula = read_formula(options, members, scope);
  for (std::size_t k = 0; k < members.size(); ++k) {
    if (!formula.is_zero(k)) problem.diffusivities = formula;
  }
  if (formula.uses("t")) problem.forcing_formulas.push_back(formula);
}

void read_stiff_factor(Options& options, const PerAxis& cell_size, Problem& problem) {
  const Description& equation = problem.model->description();
  const std::string name = physics_of(*problem.model)->mapped_parameter();
  const Option option{concat(equation.name, "_", name), "", "0", "", Role::defining};
  if (std::ranges::count(equation.parameter_names, name) == 0 || parse_number(options.peek(option))) return;
  problem.stiff_factor = [map = read_map(options, option, cell_size, problem, Sign::not_negative)](
                             const Place& place) { return std::pow(map(place), 2); };
}

void read_coefficients(Options& options, const PerAxis& cell_size, Problem& problem) {
  const Description& equation = problem.model->description();
  const std::vector<Option> members = coefficient_options(equation);
  if (members.empty()) return;
  const Formula formula = read_formula(options, members, problem.scope);
  problem.coefficient_formula = formula;
  problem.coefficients = [=, first = problem.model->variables(),
                          dimensions = equation.dimensions](const Place& place) {
    Point q{};
    formula.evaluate({place, cell_size}, std::span(q).subspan(first));
    for (std::size_t k = 0; k < members.size(); ++k) {
      if (!std::isfinite(q[first + k]))
        refuse("-", members[k].name, " is not finite at ", describe_place(place, dimensions));
    }
    return q;
  };
  for (const Coefficient& coefficient : equation.coefficients)
    problem.scope.variables.emplace_back(coefficient.name);
}

}  // namespace mdflux
