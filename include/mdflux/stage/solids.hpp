// Solids, as a stage sees them. A stencil that crosses a solid's surface reads the mirror image of the fluid, along
// its own axis. A solid cell itself holds a filler state, which no flux reads. So one such cell can be a wall on
// both of its sides. docs/numerics.md, "Solids", has the method.
#pragma once

#include <cstdint>
#include <optional>

#include "mdflux/stage/solid_cells.hpp"

namespace mdflux {

/// A solid's surface, where it passes between the centres of a fluid cell and a solid one.
struct Surface {
  int axis = 0;                     ///< That of the face between the two.
  std::optional<PerAxis> normal{};  ///< Of unit length. Without one, the surface follows that face.
  double distance = 0.5;            ///< From the fluid's centre, in cells. Only diffusion uses it.
  double held = 0.0;                ///< The value there of `SolidRules::held`.
};

/// What the surfaces do to an equation's variables, which are given by their places in a state.
struct SolidRules {
  using Variables = std::vector<int>;
  int dimensions = 2;
  int rows = 0;                                    ///< Of a state.
  Variables vectors;                               ///< Their first components.
  std::array<Variables, max_dimensions> reversed;  ///< By a mirror across each axis.
  std::array<Variables, max_dimensions> blocked;   ///< The flow carries none of these through such a mirror,
  std::array<Variables, max_dimensions> kept_out;  ///< and none of these even diffuses through it.
  Variables stuck;                                 ///< The velocity, if the surfaces hold it at zero.
  std::optional<int> held;                         ///< A diffused variable that they hold at another value.

  /// The equation's flux, for a single state.
  std::function<Point(const Point&, int axis)> flux;

  /// If set, the pressure is no part of that flux, but of the product, which the budget counts as a source.
  std::function<double(const Point&)> pressure_in_product;

  /// For an axis along which a force acts. It gives images the slope of the two or three cells before the surface.
  /// Both lists start at the surface.
  std::array<std::function<void(std::span<const Point> cells, std::span<Point> images)>, max_dimensions> add_slope;
};

/// The cells that a face's flux may read are its *slots*. The first six lie in a row across it. Then, for each
/// other axis, come the neighbours below and above each of the two middle ones.
namespace slots {

inline constexpr int across = 6;
inline constexpr int before = 2;
inline constexpr int after = 3;

constexpr int count(int dimensions) { return across + 4 * (dimensions - 1); }

/// `turn` says how many axes after the face's own the other one comes, and `side` is 0 for the neighbour below.
constexpr int beside(int middle, int turn, int side) {
  return across + 4 * (turn - 1) + 2 * (middle - before) + side;
}

/// Sets of slots have a bit for each.
constexpr unsigned within(int width) { return ((1U << 2 * width) - 1) << (after - width); }
constexpr unsigned all_beside(int dimensions) { return (1U << count(dimensions)) - (1U << across); }

/// `face` is the cell after it.
inline Cell cell_of(int slot, const Cell& face, int axis, int dimensions) {
  if (slot < across) return moved(face, axis, slot - after);
  const int rest = slot - across;
  return moved(moved(face, axis, rest / 2 % 2 - 1), (axis + 1 + rest / 4) % dimensions, 2 * (rest % 2) - 1);
}

}  // namespace slots

/// The faces of a rank, sorted by how they lie to its solid cells.
class Solids {
 public:
  /// How far a face's flux reads: on each side of it, and beside that row.
  struct Reach {
    int across, beside;
  };

  /// A face between a fluid cell and a solid one.
  struct SurfaceFace {
    Index column;
    int solid_side;  ///< 0 if the solid comes before it.
    int surface;
  };

  /// One slot takes the mirror image of another.
  struct Mirroring {
    int surface;
    std::uint8_t to, from;
  };

  /// A face that has fluid beside it, and a solid cell within reach.
  struct NearFace {
    Index column;
    std::uint32_t first_mirroring;
    std::uint8_t mirrorings;
    std::uint8_t fluid_begin, fluid_end;  ///< The slots across it that no surface hides.
  };

  struct OfAxis {
    PerLine<Span> clear;   ///< No solid cell is within reach.
    PerLine<Span> open;    ///< At least one of the two cells is fluid,
    PerLine<Span> closed;  ///< or neither is.
    PerLine<SurfaceFace> on_surface;
    PerLine<NearFace> near;
  };

  /// Finds the surface next to a fluid cell, in a direction, 1 or −1, along an axis.
  using FindSurface = std::function<Surface(const Cell& fluid, int axis, int direction)>;

  /// It sorts the lower faces of these `faces`. If `find` is empty, every surface is the face itself.
  Solids(std::shared_ptr<const SolidCells> cells, SolidRules rules, const Box& faces, Reach reach,
         const FindSurface& find);

  Point filler{};
  bool is_oblique_anywhere = false;  ///< On any rank.

  [[nodiscard]] const SolidCells& cells() const { return *cells_; }
  /// Beyond this, all faces are clear and all cells fluid.
  [[nodiscard]] const Vicinity& vicinity() const { return vicinity_; }
  /// It holds the cells that the near faces read.
  [[nodiscard]] const Vicinity& wider_vicinity() const { return wider_vicinity_; }
  [[nodiscard]] const SolidRules& rules() const { return rules_; }
  [[nodiscard]] const OfAxis& faces(int axis) const { return faces_[axis]; }
  [[nodiscard]] const Surface& surface(int number) const { return surfaces_[number]; }

  /// In the order in which to do them, since in a narrow gap an image is mirrored again.
  [[nodiscard]] std::span<const Mirroring> mirrorings(const NearFace& face) const {
    return std::span(mirrorings_).subspan(face.first_mirroring, face.mirrorings);
  }

  /// Turns the state in one column into its mirror image.
  void reflect(const Surface& surface, Rows state, Index column) const;

  /// The same for a coefficient in time of the diffused variables. Where the surface holds one, the straight line
  /// to the image meets the held value there.
  void reflect_diffused(const Surface& surface, int coefficient, Rows values, Index column) const;

 private:
  void add_mirrorings(int axis, const Cell& face, Reach reach, NearFace& near);
  [[nodiscard]] int surface_at(int axis, const Cell& face) const;

  std::shared_ptr<const SolidCells> cells_;
  SolidRules rules_;
  Vicinity vicinity_, wider_vicinity_;
  std::vector<Surface> surfaces_;  // The first are the faces across each axis.
  std::vector<Mirroring> mirrorings_;
  std::array<OfAxis, max_dimensions> faces_;
};

inline void Solids::reflect(const Surface& surface, Rows state, Index column) const {
  if (!surface.normal) {
    for (const int v : rules_.reversed[surface.axis]) state[v][column] = -state[v][column];
    return;
  }
  const PerAxis& normal = *surface.normal;
  for (const int first : rules_.vectors) {
    double inward = 0.0;
    for (int d = 0; d < rules_.dimensions; ++d) inward += no_fma(normal[d] * state[first + d][column]);
    for (int d = 0; d < rules_.dimensions; ++d) state[first + d][column] -= 2.0 * inward * normal[d];
  }
}

inline void Solids::reflect_diffused(const Surface& surface, int coefficient, Rows values, Index column) const {
  reflect(surface, values, column);
  const double beyond = 1.0 / surface.distance - 1.0;
  for (const int v : rules_.stuck) values[v][column] *= beyond;
  if (!rules_.held) return;
  const double held = coefficient == 0 ? surface.held : 0.0;
  double& value = values[*rules_.held][column];
  value = held + beyond * (held - value);
}

}  // namespace mdflux
