#include "physics/plasma/mhd_model.hpp"

mdflux::Models mdflux::mhd3d_models() { return {std::make_shared<MhdModel<3>>()}; }
