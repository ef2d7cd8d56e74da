// Scalar laws have no eigenvectors, so in one file they share most of WENO's compiled loops.
#include "mdflux/physics/scalar/advection.hpp"
#include "mdflux/physics/scalar/buckley_leverett.hpp"
#include "mdflux/physics/scalar/burgers.hpp"
#include "physics/models_of.hpp"

mdflux::Models mdflux::advection_models() { return models_of<Advection, 1, 2, 3>(); }
mdflux::Models mdflux::burgers_models() { return models_of<Burgers, 1, 2, 3>(); }
mdflux::Models mdflux::buckley_leverett_models() { return models_of<BuckleyLeverett, 1, 2, 3>(); }
