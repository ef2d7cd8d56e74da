#include "mdflux/equations/shallow_water.hpp"

#include "models/builtin.hpp"
#include "models/with_balance.hpp"

mdflux::Models mdflux::shallow_water_models() {
  return {ModelWithBalance<ShallowWater<1>>::create(), ModelWithBalance<ShallowWater<2>>::create()};
}
