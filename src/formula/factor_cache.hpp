#pragma once

#include <cstdint>
#include <unordered_map>

#include "formula/formula.hpp"

namespace mdflux::formula {

/// Formulas in one of x, y and z, with their values along the rows of that coordinate which were asked for lately.
/// A sweep asks for the same few rows in line after line.
class FactorCache {
 public:
  /// This many numbers may be read beyond the end of a row.
  static constexpr Index block = Index{4} * simd_width;

  /// Each of the `count` components of `factors` may use no other coordinate, no variable and no table.
  FactorCache(Formula factors, std::size_t count, int axis, const std::array<double, 3>& cell_size);

  struct Values {
    const double* data;
    Index stride;  ///< From one factor's row to the next.
  };

  /// Valid until the next call.
  Values at(std::span<const double> coordinates);

 private:
  struct Entry {
    Index length;
    std::vector<double> rows;  ///< The coordinates, and then each factor.

    [[nodiscard]] Values values() const { return {&rows[length], length}; }
  };

  const Entry& add(std::span<const double> coordinates);

  Formula factors_;
  std::size_t count_;
  int axis_;
  std::array<double, 3> cell_size_;
  std::unordered_multimap<std::uint64_t, Entry> entries_;  // By the bits of the first coordinate.
  std::size_t bytes_ = 0;
};

}  // namespace mdflux::formula
