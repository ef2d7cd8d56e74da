#include "checks/solution_checks.hpp"
#include "checks/typical_states.hpp"
#include "math/legendre.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

/// On fewer cells, even a smooth wave may look rough.
constexpr Index least_cells = 32;

bool flux_is_nonlinear_between(const Model& model, const Point& a, const Point& b, int axis) {
  const Point f_a = model.flux(a, axis);
  const Point f_b = model.flux(b, axis);
  for (const double share : {0.3, 0.5}) {
    const Point f = model.flux(a + share * (b - a), axis);
    for (int v = 0; v < model.variables(); ++v) {
      const double bend = abs(f[v] - std::lerp(f_a[v], f_b[v], share));
      if (bend > 0.01 * abs(f_b[v] - f_a[v]) + 1e-6 * (abs(f_a[v]) + abs(f_b[v]))) return true;
    }
  }
  return false;
}

/// The larger of the jump at a cell's lower face and its highest mode above the slope. Both are small if resolved.
double roughness(const Layout& layout, const Block& field, const Cell& cell, int axis, int variable) {
  const Index step = layout.variables * layout.mode_stride(axis);
  const auto mode = [&](const Cell& of, int degree) { return *field.at(of)[degree * step + variable]; };
  double jump = 0.0;
  for (int k = 0; k < layout.order; ++k)
    jump += legendre(k, -1.0) * mode(cell, k) - legendre(k, 1.0) * mode(moved(cell, axis, -1), k);
  return std::max(abs(jump), layout.order > 2 ? abs(mode(cell, layout.order - 1)) : 0.0);
}

}  // namespace

void warn_of_unlimited_shocks(const Model& model, const Grid& grid, const Layout& layout, const Block& field) {
  const auto mean = [&](const Cell& cell) { return point_at(field.at(cell), layout, 0); };
  Point range{};
  for (int v = 0; v < model.variables(); ++v) range[v] = global_range(grid, field, v);

  bool found = false;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    if (grid.axes[axis].cells < least_cells) continue;
    grid.for_each_fluid_cell([&](const Cell& cell) {
      if (grid.is_solid(moved(cell, axis, -1)) || grid.is_solid(moved(cell, axis, 1))) return;
      const Point before = mean(moved(cell, axis, -1));
      const Point after = mean(moved(cell, axis, 1));
      for (int v = 0; v < model.description().own_variables() && !found; ++v) {
        // A variable that is constant but for truncation errors is as rough as those.
        if (v == model.description().auxiliary || range[v] < 1e-3 * abs(before[v])) continue;
        found = abs(after[v] - before[v]) > 0.1 * range[v] &&
                roughness(layout, field, cell, axis, v) > 0.05 * range[v] &&
                flux_is_nonlinear_between(model, before, after, axis);
      }
    });
  }
  if (!world::any(found)) return;
  world::warn(
      "the solution has a shock, and without a limiter DG may have chosen the wrong one; use -dg_limiter moment");
}

}  // namespace mdflux
