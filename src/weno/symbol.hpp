#pragma once

#include "math/symbol.hpp"

namespace mdflux::weno {

/// For the linear weights, which smooth data get.
Symbol symbol();

}  // namespace mdflux::weno
