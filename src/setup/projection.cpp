#include "setup/projection.hpp"

#include "math/legendre.hpp"
#include "mdflux/dg/settings.hpp"

namespace mdflux {
namespace {

/// Calls `use(mode, value)` with each mode's polynomial at ξ.
template <class Use>
void for_each_polynomial(const Layout& layout, const PerAxis& xi, Use use) {
  Box degrees{{}, {1, 1, 1}};
  std::array<std::array<double, dg::max_order>, max_dimensions> factors{{{1.0}, {1.0}, {1.0}}};
  for (int axis = 0; axis < max_dimensions && degrees.count() < layout.modes; ++axis) {
    degrees.end[axis] = layout.order;
    for (int k = 1; k < layout.order; ++k) factors[axis][k] = legendre(k, xi[axis]);
  }
  Index mode = 0;
  degrees.for_each_cell(
      [&](const Cell& k) { use(mode++, factors[0][k[0]] * factors[1][k[1]] * factors[2][k[2]]); });
}

}  // namespace

std::vector<Point> project(const std::vector<Sample>& samples, const Layout& layout) {
  // Summing departures from one value gives a constant its exact mean and no other mode.
  const Point& reference = samples[0].value;
  std::vector<Point> modes(layout.modes);
  for (const Sample& sample : samples) {
    if (sample.value == reference) continue;
    const Point departure = sample.value - reference;
    for_each_polynomial(layout, sample.xi, [&](Index mode, double value) {
      for (int v = 0; v < layout.variables; ++v) modes[mode][v] += no_fma(sample.weight * value * departure[v]);
    });
  }
  modes[0] = modes[0] + reference;
  return modes;
}

std::vector<double> polynomials_at(const Layout& layout, const PerAxis& xi) {
  std::vector<double> values(layout.modes);
  for_each_polynomial(layout, xi, [&](Index mode, double value) { values[mode] = value; });
  return values;
}

Point evaluate(Rows modes, const Layout& layout, const PerAxis& xi) {
  Point q{};
  for_each_polynomial(layout, xi, [&](Index mode, double value) {
    for (int v = 0; v < layout.variables; ++v) q[v] += value * *modes[mode * layout.variables + v];
  });
  return q;
}

}  // namespace mdflux
