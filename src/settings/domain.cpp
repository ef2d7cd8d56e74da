#include "settings/domain.hpp"

#include "settings/formulas.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

const std::string kinds = "periodic|outflow|wall|no_slip|fixed|given";

const Option domain_ends{"domain", "X0,X1[,Y0,Y1[,Z0,Z1]]", "0,1",
                         "the ends of each axis; their count gives the dimension", Role::defining};
const Option all_sides{"boundary", kinds, "", "every side; by default outflow for a Riemann problem, else periodic",
                       Role::defining};

const char* name_of(Boundary kind) {
  return std::array{
      "periodic", "outflow", "wall", "no_slip", "fixed", "given", "that changes kind"}[static_cast<int>(kind)];
}

std::vector<double> read_ends(Options& options) {
  auto ends = options.numbers(domain_ends);
  bool valid = ends.size() % 2 == 0 && std::ssize(ends) / 2 <= max_dimensions;
  for (std::size_t k = 0; valid && k < ends.size(); k += 2)
    valid = ends[k] < ends[k + 1] && std::isfinite(ends[k + 1] - ends[k]);
  if (!valid) options.reject(domain_ends, "expected two numbers A,B with A < B, for each of up to three axes");
  return ends;
}

void check_wall(const Options& options, const Option& option, const Description& equation, int axis) {
  if (equation.wall_signs[axis].empty())
    options.reject(option, equation.name + " has no reflection, so it cannot have a wall");
}

/// A side's own option, unless -boundary is given in a later layer.
Option deciding_option(const Options& options, const Option& own) {
  return options.has(own) && options.layer(own) >= options.layer(all_sides) ? own : all_sides;
}

Boundary read_boundary(Options& options, int axis, int side, const Description& equation, Boundary usual) {
  const Option own = side_option(axis, side);
  const Option option = deciding_option(options, own);
  if (options.peek(option).find('?') != std::string::npos) {
    options.resolve(own, options.text(option));
    return Boundary::mixed;
  }
  const Boundary kind = options.has(option) ? options.choice_as<Boundary>(option) : usual;
  if (kind == Boundary::wall) check_wall(options, option, equation, axis);
  options.resolve(own, name_of(kind));
  return kind;
}

}  // namespace

Option all_sides_option() { return all_sides; }

Option side_option(int axis, int side) {
  return {concat("boundary_", side_names.at(2 * axis + side)), kinds, "",
          concat("the ", side == 0 ? "lower" : "upper", " side of ", axis_names[axis], " alone"), Role::defining};
}

std::vector<Option> domain_options() {
  std::vector<Option> all{domain_ends, all_sides};
  for (int axis = 0; axis < max_dimensions; ++axis)
    all.insert(all.end(), {side_option(axis, 0), side_option(axis, 1)});
  return all;
}

int read_dimensions(Options& options) { return static_cast<int>(read_ends(options).size() / 2); }

Domain read_domain(Options& options, const Description& equation, Boundary usual) {
  const auto ends = read_ends(options);
  Domain domain{read_dimensions(options), {}};
  for (int axis = 0; axis < max_dimensions; ++axis) {
    for (int side = 0; side < 2; ++side)
      check_axis_exists(options, side_option(axis, side), axis, domain.dimensions);
    if (axis >= domain.dimensions) continue;
    const auto lower = ends.begin() + Index{2} * axis;
    const Interval interval{lower[0], lower[1], read_boundary(options, axis, 0, equation, usual),
                            read_boundary(options, axis, 1, equation, usual)};
    if ((interval.left == Boundary::periodic) != (interval.right == Boundary::periodic)) {
      refuse("-", side_option(axis, 0).name, " ", name_of(interval.left), " contradicts -",
             side_option(axis, 1).name, " ", name_of(interval.right),
             ": either both ends are periodic or neither is");
    }
    domain.axes[axis] = interval;
  }
  options.forget(all_sides);
  return domain;
}

std::set<Boundary> read_kinds(Options& options, const PerAxis& cell_size, int axis, int side, Problem& problem) {
  if (const Boundary kind = problem.domain.axes[axis].kind(side); kind != Boundary::mixed) return {kind};
  constexpr double first_code = -7.25e11;  // The names stand for numbers that no formula would hit by chance.
  const Option option = deciding_option(options, side_option(axis, side));
  Formula::Scope scope = problem.scope;
  scope.has_time = false;
  std::vector<Boundary> named;
  for (int kind = 0; kind <= static_cast<int>(Boundary::given); ++kind) {
    const std::string name = name_of(static_cast<Boundary>(kind));
    // Scripts that were written before there was such a side may use its name for something else.
    if (kind == static_cast<int>(Boundary::no_slip) &&
        (scope.lets.contains(name) || scope.tables.contains(name) || std::ranges::count(scope.variables, name) > 0))
      continue;
    named.push_back(static_cast<Boundary>(kind));
    if (scope.lets.contains(name))
      options.reject(option, concat("here ", name, " is a kind of side, so -let_", name, " needs another name"));
    scope.lets[name] = {exact_text(first_code + kind), name};
  }
  const Formula formula = read_formula(options, {option}, scope);
  options.forget(all_sides);
  std::set<Boundary> used;
  std::ranges::copy_if(named, std::inserter(used, used.end()),
                       [&](Boundary kind) { return formula.uses(name_of(kind)); });
  if (used.contains(Boundary::periodic)) options.reject(option, "only a whole side can be periodic");
  if (used.contains(Boundary::wall)) check_wall(options, option, problem.model->description(), axis);
  problem.domain.axes[axis].kind_along[side] = [value = with_coefficients(problem, formula, cell_size),
                                                label = options.label(option), used,
                                                dimensions = scope.dimensions](const Place& place) {
    const double code = value(place, 0.0)[0] - first_code;
    for (const Boundary kind : used) {
      if (code == static_cast<int>(kind)) return kind;
    }
    refuse(label, ": at ", describe_place(place, dimensions),
           " the formula gives none of outflow, wall, no_slip, fixed and given");
  };
  return used;
}

void check_axis_exists(const Options& options, const Option& option, int axis, int dimensions) {
  if (axis < dimensions || options.layer(option) <= Layer::problem) return;
  options.reject(
      option, concat("the domain has no ", axis_names[axis], " axis; give -domain ", 2 * (axis + 1), " numbers"));
}

}  // namespace mdflux
