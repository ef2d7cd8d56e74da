#pragma once

#include <array>
#include <complex>

namespace mdflux {

/// A small square matrix, for von Neumann analysis.
class ComplexMatrix {
 public:
  using Complex = std::complex<double>;
  static constexpr int max_size = 6;

  /// A multiple of the identity.
  explicit ComplexMatrix(int size, Complex diagonal = 0.0);

  [[nodiscard]] int size() const { return size_; }
  Complex& operator()(int row, int column) { return entries_[row][column]; }

  ComplexMatrix operator*(const ComplexMatrix& other) const;
  void add(double factor, const ComplexMatrix& other);

  /// The largest modulus of an eigenvalue, to about 1e-11.
  [[nodiscard]] double spectral_radius() const;

 private:
  int size_;
  std::array<std::array<Complex, max_size>, max_size> entries_{};
};

}  // namespace mdflux
