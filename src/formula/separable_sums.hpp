#pragma once

#include "formula/factor_cache.hpp"
#include "formula/separation.hpp"

namespace mdflux::formula {

/// Evaluates sums of products X(x) Y(y) Z(z) T(t) from the inside out:
///
///     Σ X(x) [Σ Y(y) [Σ Z(z) T(t)]].
///
/// The innermost sums are found once for a plane, and the middle ones once for a line. So a point costs one product
/// for each different X. Its result depends on nothing but its own place and time.
class SeparableSums {
 public:
  /// The factors are nodes of `graph`, which has grown from that of `whole`.
  SeparableSums(const Formula& whole, Graph graph, const std::vector<SeparablePart>& parts,
                const std::array<double, 3>& cell_size);

  /// Writes each part's rows of Taylor coefficients, which are valid until the next call. The line must have a row
  /// of x.
  void evaluate(const Line& line, std::span<std::array<const double*, 4>> rows);

 private:
  using Coefficients = std::array<double, 4>;

  /// The sums over one axis. Term k is a factor times sum k of the next axis, or for z times function k of time.
  struct Level {
    std::vector<int> factors;  ///< For each term, its number in the axis's cache.
    std::vector<int> ends;     ///< For each sum, the term after its last.
  };

  /// What lines share, for one number of Taylor coefficients. NaN marks what is not known yet.
  struct Plane {
    double time = std::nan("");
    double time_rate = 0.0;
    double z = std::nan("");
    std::vector<Coefficients> in_time;
    std::vector<Coefficients> over_z;
  };

  void find_functions_of_time(const Line& line, Plane& plane);
  void add_up(int axis, double coordinate, const std::vector<Coefficients>& inner, std::vector<Coefficients>& sums);
  void add_up_along_x(std::span<const double> x, int terms, double* rows);

  std::array<Level, 3> levels_;
  std::vector<FactorCache> caches_;  // For each axis.
  std::optional<Formula> in_time_;
  std::vector<bool> is_steady_;  // For each part.
  std::array<Plane, 4> planes_;
  std::vector<Coefficients> over_y_;
  Index stride_ = 0;
  std::vector<double> results_;  // Four rows for each part.
};

}  // namespace mdflux::formula
