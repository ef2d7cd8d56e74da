#pragma once

#include "boundary/balance.hpp"
#include "forcing/forcing.hpp"

namespace mdflux {

/// One side of this rank's cells, and all that a rule for it may use.
struct SideContext {
  const Problem& problem;
  const GhostPlaces& places;
  Forcing& forcing;
  const Balance& balance;
  Layout layout;
  Index halo_width;
  int axis;
  int side;  ///< 0 for the lower one.

  [[nodiscard]] const Model& model() const { return *problem.model; }
  [[nodiscard]] const GivenState& given() const { return *problem.given[axis][side]; }
  [[nodiscard]] const char* name() const { return side_names.at(2 * axis + side); }
  [[nodiscard]] const GridAxis& along() const { return places.grid().axes[axis]; }
  [[nodiscard]] Index outward() const { return side == 0 ? -1 : 1; }
  [[nodiscard]] Index edge() const { return side == 0 ? 0 : along().owned - 1; }  ///< The last cell.

  /// The column through any cell or ghost.
  [[nodiscard]] Column column(const Cell& cell) const {
    const Block factors = forcing.stiff_factors();
    return {.axis = axis,
            .outward = static_cast<double>(outward()),
            .cell_size = along().dx(),
            .stiff_factor = factors ? *factors.at(moved(cell, axis, edge() - cell[axis]))[0] : 1.0};
  }

  /// A layer is a box that is one cell thick along the axis, from 0 to 1. This one also spans the other axes'
  /// ghosts.
  [[nodiscard]] Box whole_layer() const {
    return places.grid().owned().grown(places.grid().dimensions, halo_width).with(axis, 0, 1);
  }

  /// The number in that layer of any cell that lies across from it.
  [[nodiscard]] Index number_of(const Cell& cell) const {
    return number_in(whole_layer(), moved(cell, axis, -cell[axis]));
  }

  [[nodiscard]] Box ghosts_of(const Box& layer, Index width) const {
    const Index first = side == 0 ? -width : along().owned;
    return layer.with(axis, first, first + width);
  }

  /// Any other ghost may hold a copy of a stale cell that nothing reads, so only these ghosts may report a fault.
  [[nodiscard]] bool faces_owned_cell(const Cell& ghost) const {
    return places.grid().owns(moved(ghost, axis, -ghost[axis]));
  }

  /// The place on the side that lies across from a place.
  [[nodiscard]] Place on_side(Place place) const {
    place[axis] = along().interval.end(side);
    return place;
  }

  /// Whether a wall here blocks the flux of a variable. It reverses the sign of the other variables.
  [[nodiscard]] bool wall_blocks(int variable) const {
    return model().description().wall_signs[axis][variable] > 0.0;
  }
};

/// How much of the first variable a side's formulas have asked to let in, and how much has come. The three share an
/// arbitrary unit.
struct Delivery {
  double asked = 0.0;
  double asked_either_way = 0.0;
  double delivered = 0.0;
};

/// A kind of side. It fills its ghosts, and may dictate fluxes through its faces.
class Side {
 public:
  explicit Side(const SideContext& context) : context_(context) {}
  virtual ~Side() = default;

  /// Fills the ghosts beyond a layer, to a depth of `width`.
  virtual void fill(const Block& field, const Box& layer, Index width) = 0;

  /// Until this is called, the fields that are filled hold the initial data, and a side may take note of them.
  virtual void end_start() {}

  /// The next four are as in FluxConstraints, and are called only if this returns true.
  [[nodiscard]] virtual bool constrains_flux() const { return false; }
  virtual void constrain(const FaceLine& /*faces*/, int /*derivative*/, const Block& /*input*/) {}
  virtual void constrain_advected(const FaceLine& /*faces*/, const DiffusiveFaces& /*diffusive*/,
                                  const Block& /*input*/) {}
  virtual void reflect_derivative(const FaceLine& /*cells*/, Rows /*ghosts*/) {}
  virtual void constrain_limited(const FaceLine& /*faces*/, const FaceLine& /*unlimited*/) {}

  /// This rank's totals, for a side that is given a flow and cannot enforce it.
  [[nodiscard]] virtual Delivery delivery() const { return {}; }

  /// Whether, in the last step and on this rank, the grid was too coarse for the side's temperature.
  [[nodiscard]] virtual bool is_unresolved() const { return false; }

 protected:
  /// Ghost number d, from 1 on, takes the rows of the cell at first + d × step in an array, each times a factor.
  struct Copy {
    Block from;
    Index first;
    Index step;
    const std::vector<double>& factors;
  };
  void copy_to_ghosts(const Copy& copy, const Block& field, const Box& layer, Index width) const;

  /// A factor for each row, from its variable and its mode's degree along the axis.
  [[nodiscard]] std::vector<double> row_factors(
      const std::function<double(int variable, int degree)>& factor) const;

  SideContext context_;
  const Model& model_ = context_.model();
  Forcing& forcing_ = context_.forcing;
};

std::unique_ptr<Side> periodic_side(const SideContext& context);
std::unique_ptr<Side> wall_side(const SideContext& context);
std::unique_ptr<Side> no_slip_side(const SideContext& context);
std::unique_ptr<Side> outflow_side(const SideContext& context);
std::unique_ptr<Side> fixed_side(const SideContext& context);
std::unique_ptr<Side> given_side(const SideContext& context);

/// Whether a given side sets the flow through it, and leaves open what pushes that flow.
bool is_inlet(const Model& model, const Balance& balance, const GivenState& given, int axis);

/// Evenly spread places ξ ∈ [−1, 1] over a face of the side, for the mean of what `varies` along it.
std::vector<PerAxis> points_on_a_face(const SideContext& context, bool varies);

}  // namespace mdflux
