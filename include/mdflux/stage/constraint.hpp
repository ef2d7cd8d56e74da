#pragma once

#include <optional>

#include "mdflux/equations/equation.hpp"

namespace mdflux {

/// The solutions of some equations keep a constraint, such as a vector with no divergence. A scheme breaks it by
/// its truncation error, and terms in proportion to that error mend the harm. They need no time derivatives, since
/// they are as small as that error. A physics may specialise this in its own folder, with all of these members:
///
///     felt(eq, q, change)             a change by fluxes, with the terms that it brings to a cell in the state q.
///                                     It is linear in the change, and the same along every axis.
///     safe_flux(eq, left, right, s)   s times a first-order flux that keeps states admissible, if it is felt so
///     mend(eq, base, q)               the part of those terms that cells need, if any, once fluxes took them to q
///     fading, rate_of_fading(eq)      the place of a variable that holds only such errors, and its rate of decay
template <class Eq>
struct ConstraintRule;

template <class Eq>
concept HasConstraint = requires {
  ConstraintRule<Eq>::fading;
};

}  // namespace mdflux
