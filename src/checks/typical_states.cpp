#include "checks/typical_states.hpp"

#include <numbers>

#include "support/world.hpp"

namespace mdflux {
namespace {

constexpr int spread_cells = 8;
constexpr int mixtures = 24;
constexpr double lowest_double = std::numeric_limits<double>::lowest();

/// A sequence that fills (0, 1) evenly, and keeps clear of round numbers.
double golden_fraction(int k) { return std::fmod((k + 1) * std::numbers::phi, 1.0); }

/// For each variable, the first cell of the whole grid where it is largest, and the first where it is smallest.
/// Cells are numbered with x running fastest.
std::vector<Index> extreme_cells(const Grid& grid, const Layout& layout, const Block& field) {
  const int count = 2 * layout.variables;
  std::vector<double> own(count, lowest_double);
  std::vector<double> minus_number(count, lowest_double);  // So that a maximum over the ranks picks the first.
  grid.owned().for_each_line([&](const Cell& line) {
    const Index first = number_in({{}, grid.cells()}, grid.first() + line);
    for (int k = 0; k < count; ++k) {
      const double* row = field.at(line)[k / 2];
      const double* end = row + grid.axes[0].owned;
      const double* extreme = k % 2 == 0 ? std::max_element(row, end) : std::min_element(row, end);
      if (const double value = k % 2 == 0 ? *extreme : -*extreme; value > own[k]) {
        own[k] = value;
        minus_number[k] = -static_cast<double>(first + (extreme - row));
      }
    }
  });
  std::vector<double> largest = own;
  world::take_max(largest);
  for (int k = 0; k < count; ++k) minus_number[k] = own[k] == largest[k] ? minus_number[k] : lowest_double;
  world::take_max(minus_number);
  std::vector<Index> numbers(count);
  std::ranges::transform(minus_number, numbers.begin(), [](double minus) { return static_cast<Index>(-minus); });
  return numbers;
}

/// The variables of the data's state that is least like q, with q's coefficients. If a system's data are uniform,
/// half of q serves.
Point partner_of(const Model& model, const Point& q, const std::vector<Point>& data) {
  const Point sizes = largest_entries(data);
  const auto distance = [&](const Point& other) {
    double sum = 0.0;
    for (int v = 0; v < model.variables(); ++v) sum += sizes[v] > 0.0 ? abs(other[v] - q[v]) / sizes[v] : 0.0;
    return sum;
  };
  Point partner = std::ranges::max(data, {}, distance);
  if (distance(partner) < 1e-9 && model.variables() > 1) partner = 0.5 * q;
  std::copy(q.begin() + model.variables(), q.end(), partner.begin() + model.variables());
  return partner;
}

/// A step of the Lax–Friedrichs scheme that takes q toward its partner, which lies on the given side, 1 or −1. For
/// a weight up to 1/2 the result is an average over the solution of their Riemann problem, so it is a state that
/// the equation must be ready for.
Point lax_friedrichs_step(const Model& model, const Point& q, const Point& partner, double weight, int axis,
                          int side) {
  const Point jump = partner - q;
  if (model.variables() == 1) return q + weight * jump;
  const MemberSample middle = model.sample(q + 0.5 * jump, jump, axis);
  const double speed = std::max(
      {middle.max_speed, model.sample(q, jump, axis).max_speed, model.sample(partner, jump, axis).max_speed});
  const Point flux_jump = model.flux(partner, axis) - model.flux(q, axis) + middle.product;
  Point result = q + weight * (jump - (speed > 0.0 ? side / (1.25 * speed) : 0.0) * flux_jump);
  std::copy(q.begin() + model.variables(), q.end(), result.begin() + model.variables());
  return result;
}

}  // namespace

std::vector<Point> typical_states(const Grid& grid, const Layout& layout, const Block& field) {
  std::vector<Index> numbers = extreme_cells(grid, layout, field);
  for (int k = 0; k < spread_cells; ++k)
    numbers.push_back(static_cast<Index>(golden_fraction(k) * static_cast<double>(grid.cell_count())));

  const Cell cells = grid.cells();
  std::vector<double> values(numbers.size() * max_variables, lowest_double);
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    const Index number = numbers[k];
    const Cell cell =
        Cell{number % cells[0], number / cells[0] % cells[1], number / cells[0] / cells[1]} - grid.first();
    if (grid.owns(cell)) std::ranges::copy(point_at(field.at(cell), layout, 0), &values[k * max_variables]);
  }
  world::take_max(values);

  std::vector<Point> states;
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    Point q;
    std::copy_n(&values[k * max_variables], max_variables, q.begin());
    if (std::ranges::count(states, q) == 0) states.push_back(q);
  }
  return states;
}

double global_range(const Grid& grid, const Block& field, int variable) {
  std::array most{lowest_double, lowest_double};
  grid.for_each_fluid_cell([&](const Cell& cell) {
    most = {std::max(most[0], *field.at(cell)[variable]), std::max(most[1], -*field.at(cell)[variable])};
  });
  world::take_max(most);
  return most[0] + most[1];
}

Point coefficient_jumps(const Model& model, const Grid& grid, const Block& field) {
  Point jumps{};
  for (int v = model.variables(); v < model.description().size(); ++v) {
    const auto at = [&](const Cell& cell) { return *field.at(cell)[v]; };
    double bend = 0.0;  // The largest second difference.
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      grid.for_each_fluid_cell([&](const Cell& cell) {
        if (grid.is_solid(moved(cell, axis, -1)) || grid.is_solid(moved(cell, axis, 1))) return;
        bend = std::max(bend, abs(at(moved(cell, axis, -1)) - 2.0 * at(cell) + at(moved(cell, axis, 1))));
      });
    }
    bend = world::max(bend);
    // A sine wave of 15 cells bends by less.
    if (bend > 0.1 * global_range(grid, field, v)) jumps[v] = bend;
  }
  return jumps;
}

std::vector<Point> states_between(const Model& model, const std::vector<Point>& data) {
  const int axes = model.description().dimensions;
  std::vector<Point> states;
  for (int k = 0; k < mixtures; ++k) {
    const Point& q = data[k / (2 * axes) % data.size()];
    const double weight = 0.1 + 0.4 * golden_fraction(k);
    const Point state =
        lax_friedrichs_step(model, q, partner_of(model, q, data), weight, k % axes, k / axes % 2 == 0 ? 1 : -1);
    if (model.defect(state).empty()) states.push_back(state);
  }
  return states;
}

Point largest_entries(const std::vector<Point>& states) {
  Point largest{};
  for (const Point& q : states) {
    for (int v = 0; v < max_variables; ++v) largest[v] = std::max(largest[v], abs(q[v]));
  }
  return largest;
}

}  // namespace mdflux
