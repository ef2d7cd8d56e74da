#include "diagnostics/meter.hpp"

#include "setup/projection.hpp"
#include "support/error.hpp"

namespace mdflux {

Meter::Meter(Quantities quantities, Grid grid, const Layout& layout)
    : quantities_(std::move(quantities)),
      grid_(std::move(grid)),
      layout_(layout),
      storage_(2 * longest_stretch * layout.variables + simd_width),
      x_(longest_stretch + simd_width),
      results_(longest_stretch + simd_width) {
  for (Index i = 0; grid_.dimensions > 1 && i < grid_.axes[0].owned; ++i) centres_.push_back(grid_.axes[0].x(i));
}

void Meter::take_cells(Rows cells, const Cell& first, Index count) {
  states_ = cells;
  first_ = first;
  count_ = count;
  xi_ = {};
  has_quantities_ = false;
}

void Meter::take_polynomials(Rows cells, const Cell& first, Index count, const PerAxis& xi) {
  take_cells(workspace(), first, count);
  xi_ = xi;
  const std::vector<double> polynomials = polynomials_at(layout_, xi);
  for (int v = 0; v < layout_.variables; ++v) {
    for (Index i = 0; i < count; i += simd_width) {
      Pack sum = 0.0;
      for (int mode = 0; mode < layout_.modes; ++mode)
        sum += polynomials[mode] * Pack::load(cells[mode * layout_.variables + v] + i);
      sum.store(states_[v] + i);
    }
  }
}

void Meter::find_quantities() {
  const double offset = no_fma(0.5 * grid_.axes[0].dx() * xi_[0]);
  for (Index i = 0; i < count_; ++i)
    x_[i] = (centres_.empty() ? grid_.axes[0].x(first_[0] + i) : centres_[first_[0] + i]) + offset;
  const bool is_converted =
      quantities_.primitives().empty() ||
      quantities_.model().to_primitive(states_, count_, workspace().from_row(layout_.variables));
  for (Index i = 0; i < count_; ++i) {
    if (is_converted && states_[0][i] != 0.0) continue;  // `Quantities` has a rule for a vacuum.
    const Quantities::Values values = quantities_.at(point_at(states_, layout_, i));
    for (int k = layout_.variables; k < std::ssize(quantities_.names()); ++k) row(k)[i] = values[k];
  }
  has_quantities_ = true;
}

std::span<const double> Meter::values(const Measure& measure, double time) {
  const auto count = static_cast<std::size_t>(count_);
  if (measure.formula) {
    const std::array<double*, 4> result{results_.data()};
    evaluate(*measure.formula, time, {}, {&result, 1});
    return {results_.data(), count};
  }
  if (!has_quantities_ && measure.quantity >= layout_.variables) find_quantities();
  return {row(measure.quantity), count};
}

void Meter::evaluate(const Formula& formula, double time, std::span<const double* const> from_grid,
                     std::span<const std::array<double*, 4>> results) {
  if (!has_quantities_) find_quantities();
  variables_.clear();
  for (int k = 0; k < std::ssize(quantities_.names()); ++k) variables_.push_back({row(k)});
  for (const double* values : from_grid) variables_.push_back({values});
  formula.evaluate({.count = count_,
                    .place = {x_.data()},
                    .uniform_place = place(0),
                    .cell_size = grid_.cell_size(),
                    .time = time,
                    .variables = variables_},
                   results);
}

void check_finite(const Measure& measure, std::span<const double> values, const Grid& grid, const Cell& first,
                  double time, const char* consequence) {
  const auto bad = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
  if (bad == values.end()) return;
  throw Error(measure.formula ? Status::bad_input : Status::solution_failed,
              concat(measure.name, " is not finite at ",
                     describe_place(grid.place(moved(first, 0, bad - values.begin())), grid.dimensions),
                     ", t = ", time, ", ", consequence));
}

}  // namespace mdflux
