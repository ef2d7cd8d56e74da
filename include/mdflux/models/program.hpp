#pragma once

#include <initializer_list>

#include "mdflux/models/model.hpp"

namespace mdflux {

/// The whole program, with more equations beside the built-in ones. Returns its exit status.
int run_program(int argc, char** argv, std::initializer_list<ModelFactory> equations = {});

}  // namespace mdflux
