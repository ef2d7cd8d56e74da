// The options of a restart that goes on with another grid, other sources or other diffusivities.
#pragma once

#include "settings/settings.hpp"

namespace mdflux {

/// Whether the user asks for another grid than the `saved` one. If so, what the checkpoint gives is made to suit
/// that: the other axes keep their proportion to x, and the files get new names.
bool adapt_to_new_grid(Options& options, const Resolved& saved, const Past& past, const Models& models);

/// Refuses to overwrite the checkpoint of the old grid, or any other file of that run but its summary.
void protect_old_files(const Resolved& saved, const Models& models, const Settings& settings);

/// Lists in the settings what this restart changes, and drops what no longer holds.
void note_changes(Options& options, const Resolved& saved, const Past& past, const Catalogue& catalogue,
                  bool has_new_grid, Settings& settings);

}  // namespace mdflux
