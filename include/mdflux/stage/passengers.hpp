// Passengers are variables that a physics adds to an equation at run time. They ride on its first variable, and act
// on it only through sources. A kernel finds their room, and sums and updates them with all other variables. For
// their fluxes it calls the physics.
#pragma once

#include <span>

#include "mdflux/equations/along.hpp"
#include "mdflux/stage/sweep.hpp"

namespace mdflux {

/// Where an equation's entries lie among the rows of a cell, or of one of its modes or nodes. Passengers come
/// after the variables, and before any coefficients.
template <class Eq>
class RowPlaces {
 public:
  static constexpr int first_passenger = evolving_of<Eq>;

  explicit RowPlaces(int passengers) : passengers_(passengers) {
    for (int axis = 0; axis < dimensions_of<Eq>; ++axis) {
      std::iota(orders_[axis].begin(), orders_[axis].end(), 0);
      std::copy_n(orders_of<Eq>[axis].begin(), first_passenger, orders_[axis].begin());
    }
  }

  [[nodiscard]] Index rows() const { return Index{size_of<Eq>} + passengers_; }
  [[nodiscard]] int variables() const { return first_passenger + passengers_; }

  /// The row of each variable in a flux across an axis.
  [[nodiscard]] const int* order(int axis) const { return orders_[axis].data(); }

  /// The rows of the equation's own state, in the order of `along(eq, axis)`.
  template <class View>
  [[nodiscard]] State<double*, size_of<Eq>> state(const View& rows, int axis = 0) const {
    State<double*, size_of<Eq>> picked;
    for (int v = 0; v < int{size_of<Eq>}; ++v) {
      const int row = orders_of<Eq>[dimensions_of<Eq> == 1 ? 0 : axis][v];
      picked[v] = rows[v < first_passenger ? row : row + passengers_];
    }
    return picked;
  }

  /// The same for one of the modes or nodes that follow each other in `all`.
  [[nodiscard]] State<double*, size_of<Eq>> at(Rows all, Index point, int axis = 0) const {
    return state(all.from_row(point * rows()), axis);
  }

 private:
  int passengers_;
  std::array<std::array<int, max_variables>, dimensions_of<Eq>> orders_;
};

/// A line of faces, with the base states on either side of them and their modified flux.
struct BetweenCells {
  int axis;
  Cell line;
  Span span;
  Rows before, after;
  Rows flux;
};

/// What every scheme asks of the passengers' physics. Lines are those of the sweep's present tile.
class Passengers {
 public:
  virtual ~Passengers() = default;

  /// Fits their modified flux to the first variable's, which was `unlimited` until positivity had its say.
  virtual void follow_limited_flux(const BetweenCells& faces, const double* unlimited) = 0;

  /// Adds their `change` by sources to the `output`, and leaves in it what they really gained. The first variable
  /// has had its change, and was `before` until then.
  virtual void add_sources(const Cell& line, Span span, const double* before, Rows change, Rows output) const = 0;

  /// Adds what they found in the stage.
  virtual void end_stage(StageReport& report) = 0;
};

}  // namespace mdflux
