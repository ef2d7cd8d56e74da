#pragma once

#include <functional>

namespace mdflux {

struct ComplexMatrix;

/// What a spatial scheme makes of Δx^m ∂_t^m, for q_t + q_x = 0 and the Fourier mode of θ radians a cell.
using Symbol = std::function<ComplexMatrix(int m, double theta)>;

}  // namespace mdflux
