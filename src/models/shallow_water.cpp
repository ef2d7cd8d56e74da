#include "mdflux/equations/shallow_water.hpp"

#include "mdflux/models/model_of.hpp"
#include "models/builtin.hpp"

std::unique_ptr<mdflux::Model> mdflux::shallow_water_model() { return ModelOf<ShallowWater>::create(); }
