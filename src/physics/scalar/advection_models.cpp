#include "mdflux/physics/scalar/advection.hpp"
#include "physics/models_of.hpp"

mdflux::Models mdflux::advection_models() { return models_of<Advection, 1, 2, 3>(); }
