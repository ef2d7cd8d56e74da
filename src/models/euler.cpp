#include "mdflux/equations/euler.hpp"

#include "models/builtin.hpp"
#include "models/with_balance.hpp"

mdflux::Models mdflux::euler_models() {
  return {ModelWithBalance<Euler<1>>::create(), ModelWithBalance<Euler<2>>::create(),
          ModelWithBalance<Euler<3>>::create()};
}
