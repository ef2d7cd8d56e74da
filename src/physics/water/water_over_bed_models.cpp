#include "physics/models_of.hpp"
#include "physics/water/water.hpp"

mdflux::Models mdflux::water_over_bed_models() { return models_of<WaterOverBed, 1, 2>(); }
