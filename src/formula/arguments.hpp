// Where a formula is evaluated: at one point, or along a line of points.
#pragma once

#include <array>
#include <span>
#include <stdexcept>

#include "mdflux/math/pack.hpp"

namespace mdflux::formula {

struct Arguments {
  std::array<double, 3> place{};        ///< x, y, z
  std::array<double, 3> cell_size{};    ///< dx, dy, dz
  double time = 0.0;                    ///< t
  std::span<const double> variables{};  ///< In the scope's order.
};

/// Points at which the time and the variables are Taylor series in τ. A *row* holds one number for each point. It
/// need not be aligned, but may be read up to a whole pack beyond `count`.
struct Line {
  Index count = 0;
  int terms = 1;                         ///< The number of Taylor coefficients, from 1 to 4.
  std::array<const double*, 3> place{};  ///< Rows of x, y and z. Where one is null, `uniform_place` holds for all.
  std::array<double, 3> uniform_place{};
  std::array<double, 3> cell_size{};
  double time = 0.0;
  double time_rate = 0.0;  ///< t = time + time_rate τ
  /// Rows by [variable][coefficient], in the scope's order. Only those in use are read. A null row is zero.
  std::span<const std::array<const double*, 4>> variables{};
  double scale = 1.0;  ///< The results are multiplied by this.
};

template <class Value>
const Value& variable_of(std::span<const Value> variables, std::size_t index) {
  if (index >= variables.size()) throw std::logic_error("a formula was evaluated without a variable that it uses");
  return variables[index];
}

}  // namespace mdflux::formula
