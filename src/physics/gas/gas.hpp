#pragma once

#include <memory>

#include "mdflux/physics/gas/euler.hpp"

namespace mdflux {

class Physics;

struct Gas {
  int dimensions;
  double gamma;
};

std::shared_ptr<const Physics> make_physics(const Gas& gas);

template <int D>
std::shared_ptr<const Physics> make_physics(const Euler<D>& eq) {
  return make_physics(Gas{D, eq.gamma});
}

}  // namespace mdflux
