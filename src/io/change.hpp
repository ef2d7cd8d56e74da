#pragma once

#include <string>
#include <vector>

#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {

/// What a restart has changed: the grid, or an option that drives the flow. A value is empty if it was not given.
struct Change {
  static constexpr auto grid = "grid";

  double time = 0.0;
  std::string what;  ///< `grid`, or the option's name.
  std::string from;
  std::string to;

  [[nodiscard]] bool is_of_grid() const { return what == grid; }

  [[nodiscard]] std::string text() const {
    if (is_of_grid()) return concat("at t = ", time, " the grid changes from ", from, " to ", to, " cells");
    return concat("at t = ", time, " -", what, from.empty() ? " is set" : " changes from " + in_quotes(from),
                  " to ", in_quotes(to));
  }
};

/// A checkpoint's time, and what restarts have changed until then.
struct Past {
  double time = 0.0;
  std::vector<Change> changes{};
};

}  // namespace mdflux
