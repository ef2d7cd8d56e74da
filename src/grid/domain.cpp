#include "grid/domain.hpp"

#include <iomanip>

#include "support/error.hpp"

namespace mdflux {

std::string describe_place(const Place& place, int dimensions) {
  std::string text;
  for (int axis = 0; axis < dimensions; ++axis)
    text += concat(axis > 0 ? ", " : "", axis_names[axis], " = ",
                   std::setprecision(abs(place[axis]) < 1e4 ? 6 : 10), place[axis]);
  return text;
}

std::string describe_counts(const Cell& counts, int dimensions, const std::string& separator) {
  std::string text;
  for (int axis = 0; axis < dimensions; ++axis) text += concat(axis > 0 ? separator : "", counts[axis]);
  return text;
}

}  // namespace mdflux
