#include "mdflux/physics/scalar/burgers.hpp"
#include "physics/models_of.hpp"

mdflux::Models mdflux::burgers_models() { return models_of<Burgers, 1, 2, 3>(); }
