#include "grid/ghost_places.hpp"

namespace mdflux {

GhostPlaces::GhostPlaces(Grid grid, Index width)
    : grid_(std::move(grid)), margin_(width + simd_width), inside_(grid_.owned()) {
  for (int axis = 0; axis < max_dimensions; ++axis) {
    const GridAxis& along = grid_.axes[axis];
    centres_[axis].resize(along.owned + 2 * margin_);
    if (axis >= grid_.dimensions) continue;
    for (Index i = -margin_; i < along.owned + margin_; ++i) {
      const Index wrapped = wrapped_into(along.first + i, along.cells) - along.first;
      centres_[axis][margin_ + i] = along.x(along.interval.periodic() ? wrapped : i);
    }
    inside_ = inside_.grown_along(axis, along.is_boundary(0) ? 0 : width, along.is_boundary(1) ? 0 : width);
  }
}

/// Boundaries fills the ghosts axis by axis, so this traces a ghost back through the axes in reverse.
GhostPlaces::Image GhostPlaces::image_of(Cell cell) const {
  Image image;
  for (int axis = grid_.dimensions - 1; axis >= 0; --axis) {
    image.half[axis] = 0.5 * grid_.axes[axis].dx();
    const Index edge = std::clamp(cell[axis], inside_.begin[axis], inside_.end[axis] - 1);
    if (const Index beyond = cell[axis] - edge; beyond != 0) {
      const Boundary kind = kind_at(axis, beyond < 0 ? 0 : 1, cell);
      if (is_closed(kind)) {
        cell[axis] = edge - beyond + (beyond < 0 ? -1 : 1);
        image.half[axis] *= -1.0;
      } else if (kind != Boundary::given) {
        cell[axis] = edge;
        image.half[axis] = 0.0;
      }
    }
    image.centre[axis] = centres(axis)[cell[axis]];
  }
  return image;
}

Boundary GhostPlaces::kind_at(int axis, int side, const Cell& cell) const {
  const Interval& interval = grid_.axes[axis].interval;
  if (interval.kind(side) != Boundary::mixed) return interval.kind(side);
  Place place{};
  for (int other = 0; other < grid_.dimensions; ++other) {
    place[other] = centres(other)[std::clamp(cell[other], inside_.begin[other], inside_.end[other] - 1)];
  }
  place[axis] = interval.end(side);
  return interval.kind_along[side](place);
}

Place GhostPlaces::clamped(Place place) const {
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    place[axis] = std::clamp(place[axis], grid_.axes[axis].interval.lower, grid_.axes[axis].interval.upper);
  }
  return place;
}

Place GhostPlaces::nearest_centre(Place place) const {
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    const GridAxis& along = grid_.axes[axis];
    place[axis] = std::clamp(place[axis], along.x(-along.first), along.x(along.cells - 1 - along.first));
  }
  return place;
}

}  // namespace mdflux
