#pragma once

#include "mdflux/stage/passengers.hpp"

namespace mdflux::dg {

/// What DG asks of the passengers' physics.
class Passengers : public mdflux::Passengers {
 public:
  /// One node of a line of faces. Each pair has the side before the faces, and that after them.
  struct FaceNode {
    std::array<Rows, 2> states;
    std::array<Rows, 2> fluxes;  ///< The traces of a coefficient, or what the numerical flux has beyond them.
    const double* first_flux;    ///< The numerical flux of the first variable: coefficient 0,
    const double* flux;          ///< and this one.
    bool dissipates;
  };

  /// Writes their rows of the flux along an axis at all nodes, for the last of the state's coefficients. Its
  /// coefficient k is series[k]/k from k = 1 on.
  virtual void set_fluxes(int axis, std::span<const Rows> series, Span span, Rows flux) const = 0;

  /// Does for their rows what has been done for the equation's, and adds their weighted flux to the `mean`.
  virtual void solve_faces(const FaceNode& node, Span span, double weight, Rows mean) const = 0;

  /// Call these with the cells [0, count) of a line, before and after the equation's higher modes are limited.
  virtual void note_unlimited(Rows modes, Index count) = 0;
  virtual void limit_modes(Rows modes, Index count) = 0;
};

}  // namespace mdflux::dg
