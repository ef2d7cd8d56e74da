#include "setup/probes.hpp"

#include <algorithm>
#include <numbers>

#include "formula/program.hpp"

namespace mdflux {
namespace {

constexpr Index operations_in_domain = 1 << 24;  // About a tenth of a second.

/// The first probe is just inside the cell's lower face. A feature that is centred on a face is then found however
/// narrow it is, and a jump on a face belongs to neither cell.
constexpr double first_xi = -1.0 + 1e-9;

}  // namespace

Index probes_in_domain(const Problem& problem) {
  Index operations = 1;
  for (const Formula& one : problem.formulas_at_start())
    operations += static_cast<Index>(one.program().operations());
  return std::clamp<Index>(operations_in_domain / operations, 1 << 12, 1 << 17);
}

std::vector<Place> probe_places(int dimensions, Index cells, Index in_domain) {
  // An odd count keeps the probes off the cell's centre, whose value is known.
  const Index count = std::max<Index>(dimensions == 1 ? 3 : 9, in_domain / cells + 1) | 1;
  std::vector<Place> places(count);
  for (Index k = 0; k < count; ++k) {
    // Irrational strides spread the probes evenly along y and z too, so that a thin sheet is found as in 1D.
    const auto steps = static_cast<double>(k);
    const std::array shares{steps / static_cast<double>(count), std::fmod(steps * std::numbers::phi, 1.0),
                            std::fmod(steps * std::numbers::sqrt2, 1.0)};
    for (int axis = 0; axis < dimensions; ++axis) places[k][axis] = first_xi + 2.0 * shares[axis];
  }
  return places;
}

Prober::Prober(const Problem& problem, const GridAxis& axis) : problem_(problem), axis_(axis) {
  for (const Place& xi : probe_places(1, axis.cells, probes_in_domain(problem))) probes_.push_back({xi});
}

std::span<const Sample> Prober::probes(Index cell) {
  const double centre = axis_.x(cell);
  const double half = 0.5 * axis_.dx();
  for (Sample& probe : probes_) probe.value = problem_.initial({centre + half * probe.xi[0]});
  return probes_;
}

}  // namespace mdflux
