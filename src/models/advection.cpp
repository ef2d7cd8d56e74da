#include "mdflux/equations/advection.hpp"

#include "mdflux/models/model_of.hpp"
#include "models/builtin.hpp"

std::unique_ptr<mdflux::Model> mdflux::advection_model() { return ModelOf<Advection>::create(); }
