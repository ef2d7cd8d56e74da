#pragma once

#include "mdflux/models/model.hpp"
#include "mdflux/physics/gas/euler.hpp"

namespace mdflux {

struct Gas {
  int dimensions;
  double gamma;
};

std::shared_ptr<const Model::Physics> make_physics(const Gas& gas);

template <int D>
std::shared_ptr<const Model::Physics> make_physics(const Euler<D>& eq) {
  return make_physics(Gas{D, eq.gamma});
}

}  // namespace mdflux
