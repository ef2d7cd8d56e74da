#include "math/eigenvalues.hpp"

#include <Eigen/Eigenvalues>
#include <utility>

#include "math/complex_matrix.hpp"

namespace mdflux {
namespace {

/// Empty if they cannot be found.
std::vector<std::complex<double>> eigenvalues_of(const Eigen::MatrixXcd& matrix) {
  if (!matrix.allFinite()) return {};
  const double norm = std::max(matrix.cwiseAbs().maxCoeff(), std::numeric_limits<double>::min());
  const Eigen::ComplexSchur<Eigen::MatrixXcd> schur(matrix * (1.0 / norm), /*computeU=*/false);
  std::vector<std::complex<double>> found;
  for (Index k = 0; schur.info() == Eigen::Success && k < matrix.rows(); ++k)
    found.push_back(norm * schur.matrixT()(k, k));
  return found;
}

/// Changes the unit of variable k so that its row and its column are of one size, which Eigen does not do. If
/// either is zero off the diagonal, the other has no bearing on the eigenvalues.
void equilibrate(Eigen::MatrixXcd& matrix, Index k) {
  const auto diagonal = std::exchange(matrix(k, k), 0.0);
  const double row = matrix.row(k).lpNorm<1>();
  const double column = matrix.col(k).lpNorm<1>();
  const double factor = row == 0.0 || column == 0.0 ? 0.0 : std::sqrt(column) / std::sqrt(row);
  matrix.row(k) *= factor;
  matrix.col(k) *= factor == 0.0 ? 0.0 : 1.0 / factor;
  matrix(k, k) = diagonal;
}

}  // namespace

double spectral_radius(const ComplexMatrix& matrix) {
  if (matrix.size() == 1 && matrix.allFinite()) return std::abs(matrix(0, 0));
  const auto values = eigenvalues_of(matrix);
  double radius = values.empty() ? HUGE_VAL : 0.0;
  for (const auto value : values) radius = std::max(radius, std::abs(value));
  return radius;
}

std::vector<std::complex<double>> eigenvalues(const std::vector<Point>& columns) {
  const Index size = std::ssize(columns);
  Eigen::MatrixXcd matrix(size, size);
  for (Index k = 0; k < size * size; ++k) matrix(k % size, k / size) = columns[k / size][k % size];
  for (Index k = 0; k < 8 * size; ++k) equilibrate(matrix, k % size);
  auto found = eigenvalues_of(matrix);
  std::ranges::sort(found, {}, [](std::complex<double> value) { return value.real(); });
  return found;
}

}  // namespace mdflux
