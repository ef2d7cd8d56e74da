#include "boundary/surfaces.hpp"

#include "boundary/balance.hpp"
#include "setup/physics.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

/// Any nearer, and the cell beside the surface would need a shorter step for diffusion than the others.
constexpr double least_distance = 0.375;

/// Whether the equation's walls reverse the part of each vector that crosses them, and nothing else. Only then does
/// an oblique mirror follow from them.
bool has_plain_mirror(const Description& equation) {
  for (int axis = 0; axis < equation.dimensions; ++axis) {
    std::vector<double> signs(equation.size(), 1.0);
    for (const int first : equation.vectors) signs[first + axis] = -1.0;
    if (signs != equation.wall_signs[axis]) return false;
  }
  return !equation.vectors.empty();
}

/// A mirror alone would cut off a gradient that balances a force, such as that of the pressure under gravity. So
/// the scalars of an image go on along the parabola through the cells.
void add_slope(const Model& model, std::span<const Point> cells, std::span<Point> images) {
  const Description& equation = model.description();
  const auto is_scalar = [&](int v) {
    return !equation.is_transverse(v) && std::ranges::count(equation.vectors, v) == 0;
  };
  std::array<ColumnPoint, 3> points{};
  for (int k = 0; k < std::ssize(cells); ++k) points[k] = {-0.5 - k, model.to_primitive(cells[k])};
  Point slope{};
  for (int v = 0; v < equation.own_variables(); ++v) {
    if (is_scalar(v))
      slope[v] = slope_at_side(std::span(points).first(cells.size()), [v](const Point& w) { return w[v]; });
    // A steeper slope is no resolved balance, but a shock or the edge of the fluid.
    if (abs(slope[v]) > 0.15 * abs(points[0].q[v])) return;
  }
  for (std::size_t depth = 0; depth < images.size(); ++depth) {
    const ColumnPoint& own = points[std::min(depth, cells.size() - 1)];
    Point image = model.to_primitive(images[depth]);
    for (int v = 0; v < equation.own_variables(); ++v) {
      if (is_scalar(v)) image[v] = own.q[v] + (static_cast<double>(depth) + 0.5 - own.distance) * slope[v];
    }
    if (const Point q = model.to_conserved(image); model.admits(q)) images[depth] = q;
  }
}

SolidRules rules_for(const Problem& problem, const Forcing& forcing) {
  const Description& equation = problem.model->description();
  SolidRules rules;
  rules.dimensions = equation.dimensions;
  rules.rows = equation.size();
  rules.vectors = equation.vectors;
  rules.stuck = problem.solid->stuck;
  if (problem.solid->temperature) rules.held = wall_variables_of(problem.model)->energy();
  rules.pressure_in_product = physics_of(*problem.model)->pressure_in_product();
  rules.flux = [model = problem.model](const Point& q, int axis) { return model->flux(q, axis); };
  for (int axis = 0; axis < equation.dimensions; ++axis) {
    for (int v = 0; v < problem.model->variables(); ++v) {
      const bool is_even = equation.wall_signs[axis][v] > 0.0;
      const bool is_stuck = std::ranges::count(rules.stuck, v) > 0;
      if (!is_even || is_stuck) rules.reversed[axis].push_back(v);
      if (is_even) rules.blocked[axis].push_back(v);
      if (is_even && !is_stuck && v != rules.held) rules.kept_out[axis].push_back(v);
    }
    // The slopes of a variable and of a coefficient, each limited by itself, would upset the balance of the two.
    if (forcing.has_force_along(axis) && !problem.coefficients && has_plain_mirror(equation))
      rules.add_slope[axis] = std::bind_front(add_slope, std::cref(*problem.model));
  }
  return rules;
}

class SurfaceFinder {
 public:
  SurfaceFinder(const Grid& grid, const Problem& problem, Index margin)
      : problem_(problem), solid_(*problem.solid), places_(grid, margin), cell_size_(grid.cell_size()) {}

  bool has_oblique_jump = false;  ///< Whether the level jumps at a surface that does not follow the grid.

  Surface next_to(const Cell& fluid, int axis, int direction) {
    const GhostPlaces::Image image = places_.image_of(fluid);
    const auto sign = [&](int along) { return image.half[along] < 0.0 ? -1.0 : 1.0; };
    const Place centre = places_.nearest_centre(image.centre);
    const auto at = [&](double cells) { return shifted(centre, axis, direction * sign(axis) * cells); };
    double outside = 0.0;
    double inside = 1.0;
    for (int halving = 0; halving < 36; ++halving) {
      const double middle = 0.5 * (outside + inside);
      (level(at(middle)) < 0.0 ? inside : outside) = middle;
    }
    Surface surface{axis};
    if (solid_.stuck.empty()) {
      surface.normal = normal_at(at(outside), at(inside), axis);
      for (int along = 0; surface.normal && along < max_dimensions; ++along)
        (*surface.normal)[along] *= sign(along);
    } else {
      surface.distance = std::max<double>(static_cast<float>(outside), least_distance);  // So a face is just 0.5.
    }
    if (solid_.temperature) surface.held = energy_of_unit_mass(solid_.temperature(wrapped(at(outside))));
    return surface;
  }

 private:
  [[nodiscard]] Place shifted(Place place, int axis, double cells) const {
    place[axis] += cells * cell_size_[axis];
    return place;
  }

  [[nodiscard]] Place wrapped(Place place) const {
    for (int axis = 0; axis < problem_.domain.dimensions; ++axis) {
      if (problem_.domain.axes[axis].periodic()) place[axis] = problem_.domain.axes[axis].wrapped(place[axis]);
    }
    return places_.clamped(place);
  }

  [[nodiscard]] double level(const Place& place) const { return solid_.level(wrapped(place)); }

  /// The two places lie just outside and just inside. The step is far less than a cell, so that the faces of a box
  /// stay flat up to its corners.
  std::optional<PerAxis> normal_at(const Place& outside, const Place& inside, int axis) {
    constexpr double step = 1e-4;
    PerAxis rises{};
    bool is_oblique = false;
    for (int along = 0; along < problem_.domain.dimensions; ++along) {
      const double below = level(shifted(outside, along, -step));
      const double above = level(shifted(outside, along, step));
      rises[along] = (above - below) / cell_size_[along];
      is_oblique |= along != axis && (below < 0.0) != (above < 0.0);
    }
    const bool jumps = level(outside) - level(inside) > 0.01 * abs(rises[axis]) * cell_size_[axis];
    has_oblique_jump |= jumps && is_oblique;
    const double size =
        std::sqrt(no_fma(rises[0] * rises[0]) + no_fma(rises[1] * rises[1]) + no_fma(rises[2] * rises[2]));
    if (jumps || !(abs(rises[axis]) < (1.0 - 1e-12) * size)) return std::nullopt;
    return (1.0 / size) * rises;
  }

  [[nodiscard]] double energy_of_unit_mass(double temperature) {
    const auto variables = wall_variables_of(problem_.model);
    const Rows state = scratch_.with_room_for(1);
    for (int v = 0; v < problem_.model->description().size(); ++v) *state[v] = v == 0 ? 1.0 : 0.0;
    *state[*variables->energy()] = temperature;
    variables->to_states(state, 1);
    return *state[*variables->energy()] / *state[0];
  }

  const Problem& problem_;
  const Solid& solid_;
  GhostPlaces places_;
  PerAxis cell_size_;
  RowBuffer scratch_{max_variables};
};

}  // namespace

Solids solids_on(const Grid& grid, const Problem& problem, const Forcing& forcing, Solids::Reach reach,
                 Index halo_width) {
  const bool is_oblique = physics_of(*problem.model)->surfaces() == Surfaces::oblique &&
                          has_plain_mirror(problem.model->description()) &&
                          !problem.model->description().takes_axis;
  // DG's oblique image is flat, and so could not hold a gradient against a force.
  const bool needs_faces = forcing.basis().nodes() > 1 &&
                           (forcing.has_force_along(0) || forcing.has_force_along(1) || forcing.has_force_along(2));
  SurfaceFinder finder(grid, problem, margin_for_surfaces(halo_width));
  Solids::FindSurface find;
  bool has_normal = false;
  if (is_oblique || !problem.solid->stuck.empty()) {
    find = [&](const Cell& fluid, int axis, int direction) {
      Surface surface = finder.next_to(fluid, axis, direction);
      has_normal |= surface.normal.has_value();
      // A gap of one cell has no slope to hold against a force, which would then pump the flow through its faces.
      if (needs_faces || (forcing.has_force_along(axis) && grid.is_solid(moved(fluid, axis, -direction))))
        surface.normal.reset();
      return surface;
    };
  }
  std::optional<Solids> solids;
  world::together([&] {
    solids.emplace(grid.solid, rules_for(problem, forcing), grid.owned().grown(grid.dimensions, halo_width + 1),
                   reach, find);
  });
  has_normal = world::any(has_normal);
  solids->is_oblique_anywhere = has_normal && !needs_faces;
  if (needs_faces && has_normal) {
    world::warn(
        "with a source of momentum, DG meets a staircase where the surface of -solid does not follow the grid, "
        "which holds back a flow along it; use -space weno");
  }
  if (world::any(finder.has_oblique_jump)) {
    world::warn(
        "-solid jumps at a surface that does not follow the grid, so it has no gradient, and the flow meets a "
        "staircase there; write it as a smooth function, such as y - 0.2*x for y < 0.2*x ? -1 : 1");
  }
  return std::move(*solids);
}

}  // namespace mdflux
