#include "setup/regrid_weights.hpp"

#include <cmath>

#include "math/legendre.hpp"

namespace mdflux {
namespace {

constexpr std::size_t most_faces = 8;

/// The integral of the hat function max(0, 1 − |x|), up to x.
long double under_hat(long double x) {
  const long double tail = 0.5L * std::pow(std::max(1.0L - std::abs(x), 0.0L), 2);
  return x < 0.0L ? tail : 1.0L - tail;
}

/// The running sum of point values, times Δx, is not their integral Q, but Q/g(Δx d/dx), with g(z) =
/// sinh(z/2)/(z/2). So g(d/dx)/g(ratio d/dx) turns the old sum into the new. This applies it to the polynomial
/// through the old sums at some `faces`, and returns the weight of face k in the new sum at `place`.
long double weight_in_sum(const std::vector<Index>& faces, std::size_t k, long double place, long double ratio) {
  std::array<long double, most_faces> lagrange{1.0L};  // Its coefficients, in powers of x − place.
  for (const Index other : faces) {
    for (std::size_t n = most_faces; other != faces[k] && n-- > 0;)
      lagrange[n] = ((place - other) * lagrange[n] + (n > 0 ? lagrange[n - 1] : 0.0L)) / (faces[k] - other);
  }
  constexpr std::array g{1.0L, 1.0L / 24, 1.0L / 1920, 1.0L / 322560};  // All three are for z⁰, z², z⁴ and z⁶.
  constexpr std::array inverse_g{1.0L, -1.0L / 24, 7.0L / 5760, -31.0L / 967680};
  constexpr std::array factorials{1.0L, 2.0L, 24.0L, 720.0L};
  long double weight = 0.0L;
  for (std::size_t n = 0; n < g.size(); ++n) {
    for (std::size_t m = 0; m <= n; ++m)
      weight += g[n - m] * inverse_g[m] * std::pow(ratio, 2 * m) * factorials[n] * lagrange[2 * n];
  }
  return weight;
}

}  // namespace

Index RegridAxis::stride() const { return std::max<Index>(std::llround(ratio()), 1); }

long double RegridAxis::face(Index cell) const {
  return static_cast<long double>(axis_.first + cell) * old_cells_ / axis_.cells;
}

RegridWeights RegridAxis::convex(Index cell) const {
  const auto held = [&](Index old) {
    return axis_.interval.periodic() ? old : std::clamp<Index>(old, 0, old_cells_ - 1);
  };
  if (old_cells_ == axis_.cells) return {.first = axis_.first + cell, .values = {1.0}};
  const auto first = static_cast<Index>(std::floor(face(cell) - 0.5L)) - 1;
  const auto last = static_cast<Index>(std::ceil(face(cell + 1) - 0.5L)) + 1;
  RegridWeights weights{.first = held(first), .values = std::vector<double>(held(last) - held(first) + 1)};
  for (Index old = first; old <= last; ++old) {
    const long double share = under_hat(face(cell + 1) - old - 0.5L) - under_hat(face(cell) - old - 0.5L);
    weights.values[held(old) - weights.first] += static_cast<double>(share / ratio());
  }
  return weights;
}

RegridWeights RegridAxis::accurate(Index cell, const Layout& layout) const {
  if (layout.modal) return for_modes(cell, layout.order);
  return old_cells_ == axis_.cells ? convex(cell) : for_points(cell);
}

/// They lie about a new cell apart, so that detail which the new grid cannot hold is not magnified.
std::vector<Index> RegridAxis::faces_around(long double place) const {
  const auto below = static_cast<Index>(std::floor(place));
  const auto above = static_cast<Index>(std::ceil(place));
  const std::size_t wanted = below == above ? most_faces - 1 : most_faces;
  std::vector<Index> faces;
  for (Index k = 0; k < static_cast<Index>(most_faces); ++k) {
    for (const Index one : {below - k * stride(), above + k * stride()}) {
      const bool exists = axis_.interval.periodic() || (0 <= one && one <= old_cells_);
      if (exists && faces.size() < wanted && std::ranges::count(faces, one) == 0) faces.push_back(one);
    }
  }
  return faces;
}

/// A new value is the difference of the running sums at its two faces, so nothing is lost between cells.
RegridWeights RegridAxis::for_points(Index cell) const {
  const std::array faces{faces_around(face(cell)), faces_around(face(cell + 1))};
  const Index first = std::min(std::ranges::min(faces[0]), std::ranges::min(faces[1]));
  std::vector<long double> sums(std::max(std::ranges::max(faces[0]), std::ranges::max(faces[1])) - first);
  for (const int side : {0, 1}) {
    for (std::size_t k = 0; k < faces[side].size(); ++k) {
      const long double weight = weight_in_sum(faces[side], k, face(cell + side), ratio()) / ratio();
      for (Index old = first; old < faces[side][k]; ++old) sums[old - first] += side == 0 ? -weight : weight;
    }
  }
  return {.first = first, .values = {sums.begin(), sums.end()}};
}

/// Gauss's rule is exact on each piece into which the old faces cut the new cell.
RegridWeights RegridAxis::for_modes(Index cell, int order) const {
  const Quadrature rule = gauss_legendre(order);
  RegridWeights weights{.first = static_cast<Index>(face(cell)), .order = order, .values = {}};
  for (Index old = weights.first; old < face(cell + 1); ++old) {
    const long double from = std::max<long double>(face(cell), old);
    const long double length = std::min<long double>(face(cell + 1), old + 1) - from;
    for (int pair = 0; pair < order * order; ++pair) {
      long double sum = 0.0L;
      for (int n = 0; n < order; ++n) {
        const long double along = 0.5L * (rule.nodes[n] + 1.0L) * length;
        sum += rule.weights[n] *
               legendre(pair / order, static_cast<double>(2.0L * (from - face(cell) + along) / ratio() - 1.0L)) *
               legendre(pair % order, static_cast<double>(2.0L * (from - old + along) - 1.0L));
      }
      weights.values.push_back(static_cast<double>(sum * length / ratio()));
    }
  }
  return weights;
}

}  // namespace mdflux
