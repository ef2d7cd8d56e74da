// What the built-in fluids share, so that each is written once for all its dimensions.
#pragma once

#include <algorithm>

#include "mdflux/equations/setup.hpp"

namespace mdflux {

/// A list of names without the velocities that D dimensions lack. `all` has them from its second place on.
template <int D, int Velocities, std::size_t N>
constexpr auto names_in(const std::array<const char*, N>& all) {
  std::array<const char*, N - Velocities + D> names{};
  std::copy(all.begin() + 1 + Velocities, all.end(), std::copy_n(all.begin(), 1 + D, names.begin()));
  return names;
}

/// Adds `term(d)` for the directions d that lie along a face. Each is rounded on its own, so that the sum has the
/// same bits whichever of the two comes first.
template <int D, class Real, class Term>
Real plus_tangential(const Real& sum, Term term) {
  if constexpr (D == 1) return sum;
  if constexpr (D == 2) return sum + term(1);
  if constexpr (D == 3) return sum + (no_fma(term(1)) + no_fma(term(2)));
}

}  // namespace mdflux
