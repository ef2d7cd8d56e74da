#include "mdflux/equations/buckley_leverett.hpp"

#include "mdflux/models/model_of.hpp"
#include "models/builtin.hpp"

std::unique_ptr<mdflux::Model> mdflux::buckley_leverett_model() { return ModelOf<BuckleyLeverett>::create(); }
