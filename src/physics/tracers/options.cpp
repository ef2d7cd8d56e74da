#include "physics/tracers/tracers.hpp"
#include "settings/formulas.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

const Option tracer_list{"tracers", "NAME[,NAME...]", "",
                         "concentrations that ride on gas, plasma or water; each is a variable", Role::defining};
const Option tracer_diffusivity{"tracers_diffusivity", "A[,B...]", "0", "one number for all, or one for each",
                                Role::driving};

/// The names that formulas of the fluid know, besides those of the language.
std::vector<std::string> names_in_use(const Model& fluid) {
  const Description& equation = fluid.description();
  std::vector<std::string> names = variable_names(equation);
  for (const Coefficient& coefficient : equation.coefficients) names.emplace_back(coefficient.name);
  for (const Derived& derived : equation.derived) names.emplace_back(derived.name);
  for (const auto& [name, formula] : physics_of(fluid)->formulas()) names.push_back(name);
  return names;
}

/// Options ignore case, so -initial_P is -initial_p whatever the equation. And -boundary_left names a side.
bool confuses_options(const std::string& name, const Models& all) {
  const auto is_respelt = [&](const std::string& other) {
    return other != name && lower_case(other) == lower_case(name);
  };
  const auto is_side = [&](const char* side) { return (lower_case(name) + "_").starts_with(concat(side, "_")); };
  return std::ranges::any_of(side_names, is_side) || std::ranges::any_of(all, [&](const auto& model) {
           return std::ranges::any_of(variable_names(model->description()), is_respelt);
         });
}

std::vector<std::string> read_tracer_names(Options& options, const Model& fluid, const Models& all) {
  std::vector<std::string> taken = names_in_use(fluid);
  std::vector<std::string> names;
  std::istringstream list(options.text(tracer_list) + ",");
  for (std::string word; std::getline(list, word, ',');) {
    const std::string& name = names.emplace_back(trimmed(word));
    if (!is_identifier(name))
      options.reject(tracer_list, "expected names of letters, digits and _, with commas between them");
    for (const std::string& one : {name, concat(fluid.description().conserved_names[0], "_", name)}) {
      if (std::ranges::count(taken, one) > 0 || confuses_options(one, all))
        options.reject(tracer_list, concat("the name ", one, " is in use; choose another"));
      check_lets({{one, {"0", options.label(tracer_list)}}}, {}, {}, {});
      taken.push_back(one);
    }
  }
  if (std::ssize(names) > Tracers::most)
    options.reject(tracer_list, concat("there may be ", Tracers::most, " at most"));
  options.resolve(tracer_list, joined(names, ","));
  return names;
}

}  // namespace

std::vector<Option> Fluid::passenger_options() const { return {tracer_list, tracer_diffusivity}; }

std::shared_ptr<Model> Fluid::with_passengers(Options& options, const std::shared_ptr<Model>& model,
                                              const Models& all) const {
  if (!options.has(tracer_list)) return model;
  Tracers tracers{read_tracer_names(options, *model, all), options.numbers(tracer_diffusivity), model};
  std::vector<double>& diffusivities = tracers.diffusivities;
  if (diffusivities.size() != 1 && diffusivities.size() != tracers.names.size())
    options.reject(tracer_diffusivity,
                   "give one number for all tracers, or one for each of " + joined(tracers.names));
  if (std::ranges::min(diffusivities) < 0.0) options.reject(tracer_diffusivity, "it must not be negative");
  diffusivities.resize(tracers.names.size(), double{diffusivities[0]});
  std::shared_ptr<Model> traced = traced_model(tracers);
  if (tracers.diffuse()) traced->description().passengers_diffuse_by = tracer_diffusivity.name;
  return traced;
}

}  // namespace mdflux
