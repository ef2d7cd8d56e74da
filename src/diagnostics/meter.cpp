#include "diagnostics/meter.hpp"

#include "setup/projection.hpp"

namespace mdflux {

Meter::Meter(Quantities quantities, Grid grid, const Layout& layout)
    : quantities_(std::move(quantities)),
      grid_(std::move(grid)),
      layout_(layout),
      storage_(quantities_.names().size() * longest_stretch + simd_width),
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
  Place where = place(0);
  const double offset = no_fma(0.5 * grid_.axes[0].dx() * xi_[0]);
  for (Index i = 0; i < count_; ++i) {
    where[0] = x_[i] = (centres_.empty() ? grid_.axes[0].x(first_[0] + i) : centres_[first_[0] + i]) + offset;
    const Quantities::Values values = quantities_.at(point_at(states_, layout_, i), where);
    for (int k = layout_.variables; k < std::ssize(quantities_.names()); ++k) row(k)[i] = values[k];
  }
  has_quantities_ = true;
}

std::span<const double> Meter::values(const Measure& measure, double time) {
  const auto count = static_cast<std::size_t>(count_);
  if (!has_quantities_ && (measure.formula || measure.quantity >= layout_.variables)) find_quantities();
  if (!measure.formula) return {row(measure.quantity), count};

  std::array<std::array<const double*, 4>, Quantities::most> variables{};
  for (int k = 0; k < std::ssize(quantities_.names()); ++k) variables[k][0] = row(k);
  const Formula::Line line{.count = count_,
                           .place = {x_.data()},
                           .uniform_place = place(0),
                           .cell_size = grid_.cell_size(),
                           .time = time,
                           .variables = variables};
  const std::array<double*, 4> result{results_.data()};
  measure.formula->evaluate(line, {&result, 1});
  return {results_.data(), count};
}

}  // namespace mdflux
