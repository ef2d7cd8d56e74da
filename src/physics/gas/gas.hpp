#pragma once

#include "mdflux/models/model.hpp"
#include "mdflux/physics/gas/central_rule.hpp"

namespace mdflux {

class Balance;

struct Gas {
  int dimensions;
  double gamma;
  double gas_constant = 1.0;
  double prandtl = Euler<1>{}.prandtl;
};

std::shared_ptr<const Balance> gas_balance(const Gas& gas);

std::shared_ptr<const Model::Physics> make_physics(const Gas& gas);

template <int D>
std::shared_ptr<const Model::Physics> make_physics(const Euler<D>& eq) {
  return make_physics(Gas{D, eq.gamma, eq.gas_constant, eq.prandtl});
}

}  // namespace mdflux
