// The equation, its parameters, its coefficients and its diffusivities.
#pragma once

#include "options/options.hpp"
#include "setup/problem.hpp"

namespace mdflux {

Option equation_option(const Models& models);
std::vector<Option> equation_options(const Models& models);

/// Of the models that share the equation's name and the domain's dimension, the first that knows every option
/// given, with any passengers.
std::shared_ptr<Model> read_model(Options& options, const Models& models);

/// The options of an equation's parameters, coefficients and diffusivities, by name alone.
std::vector<Option> options_of(const Description& equation);

/// Whether one of those has this name. It then comes before any of ours, which may be newer.
bool has_option(const Description& equation, const Option& option);

/// Gives a problem its diffusivities, unless they are all zero.
void read_diffusivities(Options& options, const Tables& tables, Problem& problem);

/// Gives a problem the square of its equation's mapped parameter, if that is a formula and not a number.
void read_stiff_factor(Options& options, const PerAxis& cell_size, Problem& problem);

/// Gives a problem its coefficients, which are zero unless given, and lets its formulas use them.
void read_coefficients(Options& options, const PerAxis& cell_size, Problem& problem);

}  // namespace mdflux
