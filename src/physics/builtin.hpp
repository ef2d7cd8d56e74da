// The built-in equations. Their kernels are compiled in the files named *_models.cpp.
#pragma once

#include "mdflux/models/model.hpp"

namespace mdflux {

// Each gives a model for every number of dimensions, with the fewest first.
Models advection_models();
Models burgers_models();
Models buckley_leverett_models();
Models shallow_water_models();
Models water_over_bed_models();
Models euler_models();

inline Models builtin_models() {
  Models all;
  for (const auto models : {advection_models, burgers_models, buckley_leverett_models, shallow_water_models,
                            water_over_bed_models, euler_models}) {
    std::ranges::copy(models(), std::back_inserter(all));
  }
  return all;
}

}  // namespace mdflux
