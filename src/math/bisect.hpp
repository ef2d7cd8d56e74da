#pragma once

namespace mdflux {

/// The place where `holds` stops being true on the way from `yes` to `no`, which may be in either order. It is
/// found to the last bit, or to 2^−halvings of their distance.
template <class Predicate>
double bisect(double yes, double no, Predicate holds, int halvings = 200) {
  for (; halvings > 0; --halvings) {
    const double middle = yes + 0.5 * (no - yes);
    if (middle == yes || middle == no) break;
    (holds(middle) ? yes : no) = middle;
  }
  return no;
}

}  // namespace mdflux
