#include "physics/plasma/mhd_model.hpp"

mdflux::Models mdflux::mhd2d_models() { return {std::make_shared<MhdModel<2>>()}; }
