// How gas and water go on beyond a side. docs/numerics.md has the rules.
#pragma once

#include <memory>

#include "mdflux/equations/euler.hpp"
#include "mdflux/equations/water_over_bed.hpp"

namespace mdflux {

class Balance;

struct Gas {
  int dimensions;
  double gamma;
};

struct Water {
  int dimensions;
  double gravity;
  double manning = 0.0;
};

std::shared_ptr<const Balance> balance_of(const Gas& gas);
std::shared_ptr<const Balance> balance_of(const Water& water);

template <int D>
std::shared_ptr<const Balance> balance_of(const Euler<D>& eq) {
  return balance_of(Gas{D, eq.gamma});
}

template <int D>
std::shared_ptr<const Balance> balance_of(const ShallowWater<D>& eq) {
  return balance_of(Water{D, eq.gravity});
}

template <int D>
std::shared_ptr<const Balance> balance_of(const WaterOverBed<D>& eq) {
  return balance_of(Water{D, eq.flat.gravity, eq.manning});
}

}  // namespace mdflux
