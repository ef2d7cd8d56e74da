#include "mdflux/equations/burgers.hpp"

#include "mdflux/models/model_of.hpp"
#include "models/builtin.hpp"

std::unique_ptr<mdflux::Model> mdflux::burgers_model() { return ModelOf<Burgers>::create(); }
