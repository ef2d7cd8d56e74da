#include "math/complex_matrix.hpp"

namespace mdflux {

ComplexMatrix::ComplexMatrix(int size, Complex diagonal) : size_(size) {
  for (int i = 0; i < size; ++i) entries_[i][i] = diagonal;
}

ComplexMatrix ComplexMatrix::operator*(const ComplexMatrix& other) const {
  ComplexMatrix product(size_);
  for (int i = 0; i < size_; ++i) {
    for (int k = 0; k < size_; ++k) {
      for (int j = 0; j < size_; ++j) product.entries_[i][j] += entries_[i][k] * other.entries_[k][j];
    }
  }
  return product;
}

void ComplexMatrix::add(double factor, const ComplexMatrix& other) {
  for (int i = 0; i < size_; ++i) {
    for (int j = 0; j < size_; ++j) entries_[i][j] += factor * other.entries_[i][j];
  }
}

// Gelfand's formula, ρ = lim ‖Aⁿ‖^(1/n), by repeated squaring. LAPACK's complex eigensolver is not reachable
// through a PETSc of real numbers.
double ComplexMatrix::spectral_radius() const {
  ComplexMatrix power = *this;
  double logarithm = 0.0;
  for (int squarings = 0; squarings <= 40; ++squarings) {
    double square_norm = 0.0;
    for (int i = 0; i < size_; ++i) {
      for (int j = 0; j < size_; ++j) square_norm += std::norm(power.entries_[i][j]);
    }
    if (square_norm == 0.0 || size_ == 1) return std::sqrt(square_norm);
    logarithm += std::ldexp(0.5 * std::log(square_norm), -squarings);
    ComplexMatrix square(size_);
    square.add(1.0 / square_norm, power * power);
    power = square;
  }
  return std::exp(logarithm);
}

}  // namespace mdflux
