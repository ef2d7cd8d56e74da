#pragma once

#include "time/tableau.hpp"

namespace mdflux {

inline constexpr int highest_order_checked = 9;
inline constexpr double order_tolerance = 1e-9;

/// The highest order whose rooted-tree conditions all hold.
int order_of(const Tableau& tableau);

}  // namespace mdflux
