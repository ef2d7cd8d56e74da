
#include "settings/formulas.hpp"
#include "settings/tables.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

using Names = std::vector<std::string>;

Names names_in(const std::string& list) {
  Names names;
  std::istringstream parts(list + ",");
  for (std::string part; std::getline(parts, part, ',');) names.emplace_back(trimmed(part));
  return names;
}

}  // namespace

std::vector<Measure> read_measures(Options& options, const Option& list, const Problem& problem) {
  const Quantities quantities(problem);
  Formula::Scope scope = problem.scope;
  scope.variables = quantities.names();
  scope.has_grid = true;
  const std::string text = options.text(list);
  if (text.empty() || (text == "none" && !scope.lets.contains(text))) return {};
  const Names names = names_in(text);
  std::vector<Measure> measures;
  for (const std::string& name : names) {
    if (std::ranges::count(names, name) > 1 && !name.empty()) options.reject(list, "it lists " + name + " twice");
    const auto own = std::ranges::find(quantities.derived(), name, &Measure::name);
    if (const auto quantity = quantities.index_of(name)) {
      measures.push_back({.name = name, .quantity = *quantity});
    } else if (own != quantities.derived().end()) {
      measures.push_back(*own);
    } else if (scope.lets.contains(name)) {
      measures.push_back({.name = name, .formula = read_formula(options, {let_option.member(name)}, scope)});
    } else if (scope.offered.contains(name) || name == sensor_name) {
      measures.push_back({.name = name, .formula = Formula({{name, options.label(list)}}, scope)});
    } else {
      Names known = quantities.names();
      for (const Measure& one : quantities.derived()) known.push_back(one.name);
      for (const auto& [offered, formula] : scope.offered) known.push_back(offered);
      known.emplace_back(sensor_name);
      options.reject(list,
                     concat(in_quotes(name), " is neither one of ", joined(known), " nor the NAME of a -let_NAME"));
    }
  }
  options.resolve(list, joined(names, ","));
  return measures;
}

Names options_behind(const std::vector<Measure>& measures, const Problem& problem) {
  Lets lets = problem.scope.lets;
  for (const Derived& own : problem.model->description().derived) lets.erase(own.name);
  Names behind;
  const auto add_if_needed = [&](const std::string& prefix, const std::string& name) {
    const auto needs = [&](const Measure& one) {
      return one.formula && (one.name == name || one.formula->uses(name));
    };
    if (std::ranges::any_of(measures, needs)) behind.push_back(prefix + name);
  };
  for (const auto& [name, text] : lets) add_if_needed(let_option.prefix(), name);
  for (const auto& [name, table] : problem.scope.tables) add_if_needed(table_option.prefix(), name);
  return behind;
}

}  // namespace mdflux
