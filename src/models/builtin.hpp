// The built-in equations. Each has a source file of its own, in which its kernels are compiled.
#pragma once

#include "mdflux/models/model.hpp"

namespace mdflux {

std::unique_ptr<Model> advection_model();
std::unique_ptr<Model> burgers_model();
std::unique_ptr<Model> buckley_leverett_model();
std::unique_ptr<Model> shallow_water_model();
std::unique_ptr<Model> euler_model();

using Models = std::vector<std::shared_ptr<Model>>;

inline Models builtin_models() {
  return {advection_model(), burgers_model(), buckley_leverett_model(), shallow_water_model(), euler_model()};
}

}  // namespace mdflux
