#pragma once

#include "mdflux/models/model.hpp"

namespace mdflux {

/// The inflections of a scalar law's flux between two states. Two that are closer together than 1/4096 of that
/// range may be missed.
Inflections find_inflections(const Model& model, double low, double high, int axis = 0);

}  // namespace mdflux
