// The equation, its initial data, and the exact solution.
#pragma once

#include "formula/table.hpp"
#include "options/options.hpp"
#include "settings/equation.hpp"
#include "setup/problem.hpp"

namespace mdflux {

Option problem_option();
std::vector<Option> problem_options(const Models& models);

/// The equation and its domain, still without data.
Problem read_problem(Options& options, const Models& models, std::shared_ptr<const Model> chosen);

/// The problem with its initial data and exact solution, whose formulas may use the size of a mesh's cells.
Problem with_data(Options& options, Problem problem, const Cell& cells, const Tables& tables = {});

/// The families -source_VAR, -boundary_VAR and -boundary_SIDE_VAR.
std::vector<Option> forcing_options();

/// The options of any equation that give the total flow through a side.
std::vector<Option> total_flow_options(const Models& models);

/// Adds the source, and the given and no_slip sides, to a problem that has its scope and coefficients.
void read_forcing(Options& options, const PerAxis& cell_size, Problem& problem);

}  // namespace mdflux
