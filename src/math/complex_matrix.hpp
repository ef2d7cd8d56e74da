#pragma once

#include <Eigen/Core>

namespace mdflux {

/// A class of our own, so that other headers can name it without including Eigen, which is slow to compile.
struct ComplexMatrix : Eigen::MatrixXcd {
  using Eigen::MatrixXcd::MatrixXcd;
};

}  // namespace mdflux
