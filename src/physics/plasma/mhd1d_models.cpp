#include "physics/plasma/mhd_model.hpp"

mdflux::Models mdflux::mhd1d_models() { return {std::make_shared<MhdModel<1>>()}; }
