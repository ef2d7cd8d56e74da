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

// Each of these takes as long to compile as all dimensions of another.
Models mhd1d_models();
Models mhd2d_models();
Models mhd3d_models();

inline Models models_from(std::initializer_list<Models (*)()> makers) {
  Models all;
  for (const auto models : makers) std::ranges::copy(models(), std::back_inserter(all));
  return all;
}

/// A user's equation cannot have the name and the dimension of one of these.
inline Models reserved_models() {
  return models_from({advection_models, burgers_models, buckley_leverett_models, shallow_water_models,
                      water_over_bed_models, euler_models});
}

/// These give way to a user's equation of the same name, which may be older. Any new equation belongs here.
inline Models yielding_models() { return models_from({mhd1d_models, mhd2d_models, mhd3d_models}); }

inline Models builtin_models() { return models_from({reserved_models, yielding_models}); }

}  // namespace mdflux
