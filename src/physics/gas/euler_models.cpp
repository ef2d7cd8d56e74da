#include "physics/gas/gas.hpp"
#include "physics/models_of.hpp"

mdflux::Models mdflux::euler_models() { return models_of<Euler, 1, 2, 3>(); }
