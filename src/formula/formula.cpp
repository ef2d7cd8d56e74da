#include "formula/formula.hpp"

#include <numbers>
#include <set>
#include <utility>

#include "formula/graph.hpp"
#include "formula/line_machine.hpp"
#include "formula/point_machine.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

using formula::Term;
using Names = std::vector<std::string>;

/// In the order of their nodes.
const Names input_names{"x", "y", "z", "dx", "dy", "dz", "t"};
const std::map<std::string, double> constants{
    {"pi", std::numbers::pi}, {"_pi", std::numbers::pi}, {"_e", std::numbers::e}};

const Names derivative_names{"ddx", "ddy", "ddz"};
constexpr auto random_name = "random";

/// A function that is newer than some release, and so gives way to a user's name.
constexpr auto yielding_function = "erf";

std::optional<int> index_of(const std::string& name, const Names& names) {
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) return std::nullopt;
  return static_cast<int>(found - names.begin());
}

bool is_built_in_value(const std::string& name) { return constants.contains(name) || index_of(name, input_names); }

std::optional<int> arity_of_built_in(const std::string& name) {
  return name == random_name || index_of(name, derivative_names) ? 1 : formula::arity_of(name);
}

void check_name(const std::string& name, const std::string& label, const Names& variables) {
  if (!is_identifier(name))
    refuse(in_quotes(label), ": a name is a letter followed by letters, digits and _, up to 64 in all");
  if ((formula::arity_of(name) && name != yielding_function) || is_built_in_value(name))
    refuse(label, ": the name ", name, " is built in; choose another");
  if (index_of(name, variables))
    refuse(label, ": the name ", name, " is built in, as a variable of the equation; choose another");
}

/// Gives the names in formulas their meanings in a scope, and adds the formulas to one graph.
class Compiler {
 public:
  explicit Compiler(const Formula::Scope& scope) : scope_(scope), graph_(scope.variables.size()) {}

  /// These return the node of the value.
  int add_component(const FormulaText& text) {
    option_label_ = text.label;
    return compile(text);
  }
  int add_let(const std::string& name) {
    option_label_ = scope_.lets.at(name).label;
    return let_named(name);
  }

  [[nodiscard]] const std::vector<formula::Node>& nodes() const { return graph_.nodes(); }
  [[nodiscard]] const std::set<std::string>& used() const { return used_; }
  [[nodiscard]] const std::vector<Formula::FromGrid>& from_grid() const { return from_grid_; }

 private:
  int compile(const FormulaText& text) {
    std::vector<int> stack;
    for (const Term& term : formula::parse(text)) {
      const int node = term.kind == Term::Kind::number ? graph_.constant(term.number)
                       : term.kind == Term::Kind::name
                           ? value_named(term.name)
                           : call(term.name, std::span(stack).last(term.arguments), text);
      stack.resize(stack.size() - term.arguments);
      stack.push_back(node);
    }
    return stack.back();
  }

  int value_named(const std::string& name) {
    used_.insert(name);
    const std::optional<int> built_in = built_in_named(name);
    const std::optional<int> variable = index_of(name, scope_.variables);
    const bool is_let = scope_.lets.contains(name);
    if (variable && is_let) refuse_name(name, "that is both a variable and a let; rename the let");
    if (variable && built_in) refuse_name(name, "that is both a variable and a built-in name");
    if (variable) return formula::first_variable + *variable;
    if (built_in) return *built_in;
    if (is_let) return let_named(name);
    if (!scope_.tables.contains(name) && scope_.offered.contains(name)) return offered_named(name);
    if (!scope_.tables.contains(name) && name == sensor_name) return value_from_grid(name, {});
    refuse_name(name, why_unknown(name));
  }

  int offered_named(const std::string& name) {
    offer_ = name;
    const int node = compile(scope_.offered.at(name));
    offer_.clear();
    return node;
  }

  int value_from_grid(const std::string& name, const Formula::FromGrid& wanted) {
    if (!scope_.has_grid) {
      refuse_name(name, "that needs the cells around, so it has a value only in the output and the history");
    }
    if (wanted.axis >= scope_.dimensions) refuse_name(name, concat("the domain has no ", name.back(), " axis"));
    const auto place = static_cast<std::size_t>(std::ranges::find(from_grid_, wanted) - from_grid_.begin());
    if (place == from_grid_.size()) {
      from_grid_.push_back(wanted);
      nodes_from_grid_.push_back(graph_.add_variable(wanted.argument));
    }
    return nodes_from_grid_[place];
  }

  std::optional<int> built_in_named(const std::string& name) {
    if (constants.contains(name)) return graph_.constant(constants.at(name));
    const std::optional<int> input = index_of(name, input_names);
    if (!input || !(name == "t" ? scope_.has_time : *input % 3 < scope_.dimensions)) return std::nullopt;
    return formula::first_place + *input;
  }

  int let_named(const std::string& name) {
    if (lets_.contains(name)) return lets_.at(name);
    const bool is_cycle = index_of(name, chain_).has_value();
    chain_.push_back(name);
    if (is_cycle) {
      refuse(scope_.lets.at(name).label,
             " is defined through itself: ", joined({std::ranges::find(chain_, name), chain_.end()}, " uses "));
    }
    const int node = compile(scope_.lets.at(name));
    chain_.pop_back();
    return lets_[name] = node;
  }

  int call(const std::string& name, std::span<const int> arguments, const FormulaText& text) {
    const bool is_operator = name[0] != '_' && std::isalpha(static_cast<unsigned char>(name[0])) == 0;
    if (is_operator) return graph_.call(name, arguments);
    const Table* table = offer_.empty() && scope_.tables.contains(name) ? scope_.tables.at(name).get() : nullptr;
    const std::optional<int> axis = index_of(name, derivative_names);
    const std::optional<int> arity = table != nullptr ? table->arity() : arity_of_built_in(name);
    if (!arity) formula::refuse_as_broken(text, concat(in_quotes(name), " is neither a function nor a table"));
    if (*arity != formula::any_arity && *arity != std::ssize(arguments)) {
      formula::refuse_as_broken(text, concat(name, " takes ", *arity, *arity == 1 ? " argument" : " arguments",
                                             ", not ", arguments.size()));
    }
    if (table == nullptr && name == random_name) return random_in_cell(arguments[0]);
    if (table == nullptr) return axis ? value_from_grid(name, {axis, arguments[0]}) : graph_.call(name, arguments);
    used_.insert(name);
    return graph_.look_up(*table, arguments);
  }

  /// Scrambles the seed and the number of the cell that holds the place, in the order of files.
  int random_in_cell(int seed) {
    if (!scope_.cells) refuse_name(random_name, "that has a value only in the initial data");
    used_.insert(random_call);
    const auto node = [&](const char* name, auto... operands) {
      return graph_.call(name, std::array{operands...});
    };
    int number = formula::zero_node;
    for (int axis = scope_.dimensions - 1; axis >= 0; --axis) {
      const int offset = node("-", value_named(input_names[axis]), graph_.constant(scope_.cells->lower[axis]));
      const int count = graph_.constant(static_cast<double>(scope_.cells->counts[axis]));
      number = node("+", node("*", number, count), node("floor", node("/", offset, formula::first_size + axis)));
    }
    using formula::scramble_name;
    // Without the factor, seed a in cell b would give the same as seed b in cell a.
    const int of_seed = node("*", graph_.constant(0.5), node(scramble_name, seed));
    return node(scramble_name, node("+", node(scramble_name, number), of_seed));
  }

  [[nodiscard]] std::string why_unknown(const std::string& name) {
    if (scope_.dimensions == 0) return "that is neither pi nor a let";
    if (name == "t") return "the time has no meaning here";
    if (index_of(name, input_names)) return concat("the domain has no ", name.back(), " axis");
    if (arity_of_built_in(name) || scope_.tables.contains(name))
      return concat("that is a function: write ", name, "(...)");
    Names known;
    for (const std::string& input : input_names) {
      if (built_in_named(input)) known.push_back(input);
    }
    for (const std::string& variable : scope_.variables) {
      if (!index_of(variable, known)) known.push_back(variable);
    }
    return concat("that has no value here, where a formula may use ", joined(known), ", pi and the names of lets",
                  scope_.variables.empty() ? ", and none of the equation's variables" : "");
  }

  [[noreturn]] void refuse_name(const std::string& name, const std::string& objection) const {
    const bool is_direct =
        chain_.empty() || (chain_.size() == 1 && scope_.lets.at(chain_[0]).label == option_label_);
    refuse(option_label_, ": the formula uses ", offer_.empty() ? "" : in_quotes(offer_) + ", and so ",
           in_quotes(name), is_direct ? "" : " through -let_" + joined(chain_, " and -let_"), ", but ", objection);
  }

  const Formula::Scope& scope_;
  formula::Graph graph_;
  std::map<std::string, int> lets_;  // The nodes of those that are compiled.
  std::set<std::string> used_;
  std::string option_label_;  // The option that is being compiled,
  Names chain_;               // and the lets through which it has reached the present formula.
  std::string offer_;         // The name of the equation's own formula, if that is the present one.
  std::vector<Formula::FromGrid> from_grid_;
  std::vector<int> nodes_from_grid_;
};

}  // namespace

void check_lets(const Lets& lets, const std::vector<std::string>& variables, const Tables& tables,
                const Lets& offered) {
  if (lets.size() > Formula::max_lets)
    refuse("there are ", lets.size(), " -let_ options; the limit is ", Formula::max_lets);
  for (const auto& [name, table] : tables) check_name(name, "-table_" + name, variables);
  for (const auto& [name, let] : lets) {
    check_name(name, let.label, variables);
    if (tables.contains(name)) refuse(let.label, ": -table_", name, " has the same name; choose another");
  }
  // Whether t, y or a variable has a meaning depends on where a let is used.
  Formula::Scope scope{.dimensions = 3,
                       .has_time = true,
                       .lets = lets,
                       .variables = variables,
                       .tables = tables,
                       .offered = offered,
                       .has_grid = true,
                       .cells = Formula::Cells{}};
  std::erase_if(scope.variables, is_built_in_value);
  Compiler compiler(scope);
  for (const auto& [name, let] : lets) compiler.add_let(name);
}

/// The machines refer to the program, so an Engine must never move.
struct Formula::Engine {
  Engine(std::vector<formula::Node> nodes, std::vector<int> results, std::set<std::string> names,
         Tables scope_tables)
      : tables(std::move(scope_tables)), used(std::move(names)), program(std::move(nodes), std::move(results)) {}

  Tables tables;  // The nodes point at them.
  std::set<std::string> used;
  std::vector<FromGrid> from_grid;
  formula::Program program;
  formula::PointMachine at_point{program};
  std::optional<formula::LineMachine> on_line;
};

Formula::Formula(const std::vector<FormulaText>& components, const Scope& scope) {
  Compiler compiler(scope);
  std::vector<int> results;
  results.reserve(components.size());
  for (const FormulaText& component : components) results.push_back(compiler.add_component(component));
  engine_ = std::make_shared<Engine>(compiler.nodes(), std::move(results), compiler.used(), scope.tables);
  engine_->from_grid = compiler.from_grid();
  if (from_grid().size() > max_from_grid)
    refuse(components[0].label, ": the formula takes ", from_grid().size(), " derivatives; the limit is ",
           max_from_grid);
}

void Formula::evaluate(const Arguments& arguments, std::span<double> values) const {
  engine_->at_point.evaluate(arguments, values);
}

void Formula::evaluate(const Line& line, std::span<const std::array<double*, 4>> results) const {
  if (!engine_->on_line) engine_->on_line.emplace(engine_->program);
  engine_->on_line->evaluate(line, results);
}

double Formula::operator()(const Arguments& arguments) const {
  double value = 0.0;
  evaluate(arguments, {&value, 1});
  return value;
}

double Formula::value_or_nan(const Arguments& arguments) const {
  try {
    return (*this)(arguments);
  } catch (const Error&) {
    return std::nan("");
  }
}

bool Formula::uses(const std::string& name) const { return engine_->used.contains(name); }

const formula::Program& Formula::program() const { return engine_->program; }

Formula Formula::parts(const std::vector<int>& nodes) const { return with_graph(program().nodes(), nodes); }

Formula Formula::with_graph(std::vector<formula::Node> nodes, std::vector<int> results) const {
  return Formula(std::make_shared<Engine>(std::move(nodes), std::move(results), engine_->used, engine_->tables));
}

const std::vector<Formula::FromGrid>& Formula::from_grid() const { return engine_->from_grid; }

std::vector<Formula> Formula::parts_in_time() const {
  const formula::Program& program = engine_->program;
  std::set<int> outermost(program.results().begin(), program.results().end());
  for (const formula::Node& node : program.nodes()) {
    if (program.uses(node) && node.varies_with != 0) outermost.insert(node.operands.begin(), node.operands.end());
  }
  std::vector<Formula> parts;
  for (const int node : outermost) {
    if (program.nodes()[node].uses_time && program.nodes()[node].varies_with == 0) parts.push_back(part(node));
  }
  return parts;
}

bool Formula::is_algebraic_in_variables() const {
  using formula::Op;
  const formula::Program& program = engine_->program;
  return std::ranges::all_of(program.nodes(), [&](const formula::Node& node) {
    const formula::Node& decisive = node.op == Op::choose ? program.nodes()[node.operands[0]] : node;
    const formula::Node& divisor = program.nodes()[node.operands[1]];
    const bool may_saturate = node.op == Op::divide && divisor.op != Op::input && divisor.uses_variables();
    return !program.uses(node) || !decisive.uses_variables() || (node.op <= Op::divide && !may_saturate) ||
           node.op == Op::absolute || node.op == Op::square_root;
  });
}

bool Formula::is_zero(std::size_t component) const {
  const formula::Node& node = engine_->program.nodes()[engine_->program.results().at(component)];
  return node.op == formula::Op::constant && node.constant == 0.0;
}

}  // namespace mdflux
