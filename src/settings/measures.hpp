// Options that list what to write.
#pragma once

#include "options/options.hpp"
#include "setup/quantities.hpp"

namespace mdflux {

/// The quantities and lets that an option lists by name.
std::vector<Measure> read_measures(Options& options, const Option& list, const Problem& problem);

/// The names of the options that define these measures' formulas.
std::vector<std::string> options_behind(const std::vector<Measure>& measures, const Problem& problem);

}  // namespace mdflux
