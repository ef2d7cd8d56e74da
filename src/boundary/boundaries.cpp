#include "boundary/boundaries.hpp"

#include "support/world.hpp"

namespace mdflux {
namespace {

/// In the order of `Boundary`.
constexpr std::array makers{periodic_side, outflow_side, wall_side, no_slip_side, fixed_side, given_side};

/// The part of a layer across `axis` that lies across from a box, if any does.
std::optional<Box> part_facing(const Box& layer, int axis, const Box& cells) {
  const Box part = layer.within(cells.with(axis, layer.begin[axis], layer.end[axis]));
  return part.count() > 0 ? std::optional(part) : std::nullopt;
}

/// How many of this rank's faces on a mixed side are given, and how many they are in all by the side's formula.
std::array<double, 2> given_faces(const SideContext& context) {
  std::array<double, 2> faces{};
  if (!context.along().is_boundary(context.side)) return faces;
  const std::vector<PerAxis> points = points_on_a_face(context, true);
  context.places.grid()
      .owned()
      .with(context.axis, context.edge(), context.edge() + 1)
      .for_each_cell([&](const Cell& cell) {
        if (context.places.grid().is_solid(cell)) return;
        const GhostPlaces::Image image = context.places.image_of(cell);
        const auto given = std::ranges::count_if(points, [&](const PerAxis& xi) {
          return context.along().interval.kind_along[context.side](context.on_side(image.at(xi))) ==
                 Boundary::given;
        });
        faces[0] += context.places.kind_at(context.axis, context.side, cell) == Boundary::given ? 1.0 : 0.0;
        faces[1] += static_cast<double>(given) / static_cast<double>(points.size());
      });
  return faces;
}

/// A face is of one kind, so an inlet that ends within a face is too wide or too narrow.
void check_width_of_inlet(const SideContext& context) {
  if (context.along().interval.kind(context.side) != Boundary::mixed ||
      !context.problem.given[context.axis][context.side] || context.given().follow ||
      !is_inlet(context.model(), context.balance, context.given(), context.axis))
    return;
  std::array<double, 2> faces{};
  world::together([&] { faces = given_faces(context); });
  world::take_sum(faces);
  if (abs(faces[0] - faces[1]) <= 0.01 * faces[1]) return;
  const double area = context.places.grid().cell_volume() / context.along().dx();
  world::warn(concat("the given part of the ", context.name(), " side measures ", faces[1] * area, ", but ",
                     faces[0] * area, " on this grid, and the flow through it is off in ",
                     "that ratio; let it end where cells do"));
}

}  // namespace

Boundaries::Boundaries(const Problem& problem, const GhostPlaces& places, Forcing& forcing, const Layout& layout,
                       Index halo_width)
    : grid_(places.grid()), balance_(balance_for(*problem.model)) {
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    for (int side = 0; side < 2; ++side) {
      const SideContext context{problem, places, forcing, *balance_, layout, halo_width, axis, side};
      world::together([&] {
        if (!grid_.axes[axis].has_neighbour(side)) add_side(context);
      });
      check_width_of_inlet(context);
    }
  }
  const auto has_outflow = [](const GridAxis& along) { return along.interval.has_side(Boundary::outflow); };
  const auto is_open = [](const auto& whole) { return whole && whole->kinds.contains(Boundary::outflow); };
  if (grid_.solid && std::ranges::any_of(grid_.used_axes(), has_outflow) &&
      !world::any(std::ranges::any_of(sides_, is_open)))
    world::warn("all cells along the outflow sides are solid, so nothing can leave there");
}

void Boundaries::add_side(const SideContext& context) {
  const int axis = context.axis;
  WholeSide& whole = sides_[2 * axis + context.side].emplace(WholeSide{context});
  const auto side_of = [&](Boundary kind) {
    std::unique_ptr<Side>& side = whole.kinds[kind];
    if (!side) side = makers.at(static_cast<int>(kind))(context);
    constrained_[axis][context.side] |= side->constrains_flux();
    return side.get();
  };
  const Box layer = context.whole_layer();
  // Where a solid touches the side, no formula need hold and nothing may pass.
  const bool meets_solid = grid_.solid && !context.along().interval.periodic() &&
                           grid_.solid->has_solid(layer.with(axis, context.edge(), context.edge() + 1));
  if (const Boundary kind = context.along().interval.kind(context.side); kind != Boundary::mixed && !meets_solid) {
    side_of(kind);
    return whole.segments.push_back({layer, kind});
  }
  const int along = axis == 0 ? 1 : 0;
  layer.for_each_cell([&](const Cell& cell) {
    const Boundary kind = grid_.is_solid(moved(cell, axis, context.edge()))
                              ? Boundary::wall
                              : context.places.kind_at(axis, context.side, cell);
    whole.of_each_cell.push_back(side_of(kind));
    if (cell[along] > layer.begin[along] && kind == whole.segments.back().kind) {
      ++whole.segments.back().layer.end[along];
    } else {
      whole.segments.push_back({{cell, cell + Cell{1, 1, 1}}, kind});
    }
  });
}

void Boundaries::fill(const Block& field, Box known, Index width) {
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    if (known.begin[axis] != 0) continue;  // These cells lie beyond a side of this axis already.
    const auto pair = std::span(sides_).subspan(Index{2} * axis, 2);
    for (auto& whole : pair) {
      if (!whole) continue;
      for (const auto& [layer, kind] : whole->segments) {
        if (const auto part = part_facing(layer, axis, known)) whole->kinds[kind]->fill(field, *part, width);
      }
    }
    known = known.grown_along(axis, pair[0] ? width : 0, pair[1] ? width : 0);
  }
}

std::vector<Box> Boundaries::fill_prescribed(const Block& field, Index width) {
  std::vector<Box> filled;
  for (auto& whole : sides_) {
    if (!whole || !whole->context.problem.is_prescribed(whole->context.axis, whole->context.side)) continue;
    for (const auto& [layer, kind] : whole->segments) {
      const auto part = part_facing(layer, whole->context.axis, grid_.owned());
      if (!part || (kind != Boundary::given && kind != Boundary::no_slip)) continue;
      whole->kinds[kind]->fill(field, *part, width);
      filled.push_back(whole->context.ghosts_of(*part, width));
    }
  }
  return filled;
}

void Boundaries::end_start() {
  for (auto& whole : sides_) {
    if (!whole) continue;
    for (const auto& [kind, side] : whole->kinds) side->end_start();
  }
}

void Boundaries::warn_of_undelivered_flow() const {
  for (int number = 0; number < 2 * grid_.dimensions; ++number) {
    const auto& whole = sides_[number];
    const Delivery own =
        whole && whole->kinds.contains(Boundary::given) ? whole->kinds.at(Boundary::given)->delivery() : Delivery{};
    std::array sums{own.asked, own.asked_either_way, own.delivered};
    world::take_sum(sums);
    const auto [asked, either_way, delivered] = sums;
    // The net flow of a wave says nothing.
    if (asked <= 0.9 * either_way || abs(delivered - asked) <= 0.05 * asked) continue;
    world::warn(concat("the ", side_names.at(number), " side let in ", delivered < asked ? "less" : "more",
                       " than the flow that it was given, since it was given the depth or pressure too. ",
                       "The budget shows how much; leave that open, and the flow is delivered exactly"));
  }
}

void Boundaries::warn_of_unresolved_walls() const {
  for (int number = 0; number < 2 * grid_.dimensions; ++number) {
    const auto& whole = sides_[number];
    const auto is_unresolved = [](const auto& entry) { return entry.second->is_unresolved(); };
    if (!world::any(whole && std::ranges::any_of(whole->kinds, is_unresolved))) continue;
    world::warn(concat("the ", side_names.at(number), " wall is far hotter or colder than cells that touch it, ",
                       "so its heat flow is wrong, and it may make noise; use more cells"));
  }
}

template <class Visit>
void Boundaries::for_each_kind(int side, const FaceLine& faces, Visit visit) {
  auto& whole = sides_[2 * faces.axis + side];
  if (!whole) return;
  if (whole->kinds.size() == 1) return visit(*whole->kinds.begin()->second, faces);
  const auto side_at = [&](Index i) {
    return whole->of_each_cell[whole->context.number_of(moved(faces.line, 0, i))];
  };
  for (FaceLine run = faces; run.span.begin < faces.span.end; run.span.begin = run.span.end) {
    Side* kind = side_at(run.span.begin);
    run.span.end = run.span.begin + 1;
    while (run.span.end < faces.span.end && side_at(run.span.end) == kind) ++run.span.end;
    if (kind->constrains_flux()) visit(*kind, run);
  }
}

void Boundaries::constrain(int side, const FaceLine& faces, int derivative, const Block& input) {
  for_each_kind(side, faces, [&](Side& kind, const FaceLine& run) { kind.constrain(run, derivative, input); });
}

void Boundaries::constrain_advected(int side, const FaceLine& faces, const DiffusiveFaces& diffusive,
                                    const Block& input) {
  for_each_kind(side, faces,
                [&](Side& kind, const FaceLine& run) { kind.constrain_advected(run, diffusive, input); });
}

void Boundaries::reflect_derivative(int side, const FaceLine& cells, Rows ghosts) {
  for_each_kind(side, cells, [&](Side& kind, const FaceLine& run) { kind.reflect_derivative(run, ghosts); });
}

void Boundaries::constrain_limited(int side, const FaceLine& faces, const FaceLine& unlimited) {
  for_each_kind(side, faces, [&](Side& kind, const FaceLine& run) { kind.constrain_limited(run, unlimited); });
}

std::vector<Box> Boundaries::inlets() const {
  std::vector<Box> ghosts;
  for (const auto& whole : sides_) {
    if (!whole) continue;
    for (const auto& [layer, kind] : whole->segments) {
      if (kind == Boundary::given && whole->kinds.at(kind)->constrains_flux())
        ghosts.push_back(whole->context.ghosts_of(layer, 1));
    }
  }
  return ghosts;
}

}  // namespace mdflux
