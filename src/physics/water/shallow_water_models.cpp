#include "physics/models_of.hpp"
#include "physics/water/water.hpp"

mdflux::Models mdflux::shallow_water_models() { return models_of<ShallowWater, 1, 2>(); }
