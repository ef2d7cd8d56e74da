#include "mdflux/equations/water_over_bed.hpp"

#include "models/builtin.hpp"
#include "models/with_balance.hpp"

mdflux::Models mdflux::water_over_bed_models() {
  return {ModelWithBalance<WaterOverBed<1>>::create(), ModelWithBalance<WaterOverBed<2>>::create()};
}
