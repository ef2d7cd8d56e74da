#pragma once

#include <complex>
#include <vector>

#include "mdflux/math/state.hpp"

namespace mdflux {

struct ComplexMatrix;

/// The largest modulus of an eigenvalue. It is infinite if the eigenvalues cannot be found.
double spectral_radius(const ComplexMatrix& matrix);

/// The eigenvalues of the matrix that has these columns, in ascending order of their real parts. Empty if they
/// cannot be found, as when an entry is not finite.
std::vector<std::complex<double>> eigenvalues(const std::vector<Point>& columns);

}  // namespace mdflux
