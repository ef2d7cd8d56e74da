#include "mdflux/equations/euler.hpp"

#include "mdflux/models/model_of.hpp"
#include "models/builtin.hpp"

std::unique_ptr<mdflux::Model> mdflux::euler_model() { return ModelOf<Euler>::create(); }
