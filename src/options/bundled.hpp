// The options files in runs/, which the build compiles into the program.
#pragma once

#include <string>
#include <vector>

namespace mdflux {

std::vector<std::string> bundled_names();

/// The text of runs/NAME.opts. Empty if there is none.
std::string bundled_text(const std::string& name);

}  // namespace mdflux
