#include "mdflux/physics/scalar/buckley_leverett.hpp"
#include "physics/models_of.hpp"

mdflux::Models mdflux::buckley_leverett_models() { return models_of<BuckleyLeverett, 1, 2, 3>(); }
