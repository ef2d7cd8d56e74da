#include "settings/history.hpp"

#include "settings/formulas.hpp"
#include "settings/stopping.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

const Option history_steps{"history_steps", "K", "1", "a row at the start, at the end, and for every K steps"};
const Option probe_family{"probe_NAME", "X[,Y[,Z]]", "",
                          "columns NAME_VAR of the primitive variables at this place"};
const Option integrals{"history_integrals", "LIST", "",
                       "integrals of these variables and lets, or none; by default the conserved variables"};
const Option maxima{"history_max", "LIST", "", "columns max_NAME: the largest value of these in any cell"};
const Option minima{"history_min", "LIST", "", "columns min_NAME: the smallest"};
const Option budget{"history_budget", "true|false", "false",
                    "columns SIDE_VAR, source_VAR and solid_VAR of what has entered there so far"};

Place read_probe(Options& options, const std::string& name, const Domain& domain) {
  const Option probe = probe_family.member(name);
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  if (name.empty() || name.size() > 64 || !std::ranges::all_of(name, plain))
    refuse(in_quotes(options.label(probe)), ": a probe's name has 1 to 64 letters, digits and _");
  const std::vector<double> numbers = options.numbers(probe);
  if (std::ssize(numbers) != domain.dimensions) {
    options.reject(probe, concat("a place in this domain is written ",
                                 joined({axis_names.begin(), axis_names.begin() + domain.dimensions}, ","),
                                 ", with decimal points"));
  }
  Place place{};
  for (int axis = 0; axis < domain.dimensions; ++axis) {
    const Interval& along = domain.axes[axis];
    place[axis] = numbers[axis];
    if (along.lower <= place[axis] && place[axis] <= along.upper) continue;
    options.reject(probe, concat("it lies outside the domain, where ", axis_names[axis], " runs from ",
                                 exact_text(along.lower), " to ", exact_text(along.upper)));
  }
  return place;
}

std::vector<Measure> read_integrals(Options& options, const Problem& problem) {
  Option list = integrals;
  list.fallback = joined(problem.model->description().conserved_names, ",");
  return read_measures(options, list, problem);
}

void check_distinct(std::vector<std::string> names) {
  std::ranges::sort(names);
  if (const auto twin = std::ranges::adjacent_find(names); twin != names.end())
    refuse("the history would have two columns named ", *twin, "; rename the probe or the let");
}

}  // namespace

std::vector<Option> history_options() {
  return {history_option, history_steps, probe_family, integrals, maxima, minima, budget};
}

HistorySettings read_history(Options& options, const Problem& problem) {
  HistorySettings history;
  history.path = options.text(history_option);
  if (history.path.empty()) return history;
  history.steps = options.count(history_steps, 1, max_steps);

  HistoryColumns& columns = history.columns;
  columns.names = {"time", "step"};
  const Quantities quantities(problem);
  for (const std::string& name : options.names_in(probe_family)) {
    columns.probes.push_back(read_probe(options, name, problem.domain));
    for (const Measure& measure : quantities.probed()) columns.names.push_back(name + "_" + measure.name);
    history.premises.push_back(probe_family.member(name).name);
  }
  columns.integrals = read_integrals(options, problem);
  for (const Measure& measure : columns.integrals) columns.names.push_back(measure.name);
  columns.maxima = read_measures(options, maxima, problem);
  for (const Measure& measure : columns.maxima) columns.names.push_back("max_" + measure.name);
  columns.minima = read_measures(options, minima, problem);
  for (const Measure& measure : columns.minima) columns.names.push_back("min_" + measure.name);
  columns.has_budget = options.flag(budget);
  for (const std::string& route : Budget::route_names(problem.domain.dimensions)) {
    for (const std::string& name : problem.model->description().conserved_names) {
      if (columns.has_budget) columns.names.push_back(concat(route, "_", name));
    }
  }
  check_distinct(columns.names);

  history.premises.insert(history.premises.end(), {budget.name, integrals.name, maxima.name, minima.name});
  std::ranges::copy(options_behind(columns.measures(), problem), std::back_inserter(history.premises));
  return history;
}

}  // namespace mdflux
