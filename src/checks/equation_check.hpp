// Checks an equation's members against the Jacobian that Taylor arithmetic gives, and against each other.
#pragma once

#include "mdflux/models/model.hpp"

namespace mdflux {

/// What the check needs to know of the run.
struct RunConditions {
  /// A wave that is faster than this, along each axis, is sure to be unstable with the step that `max_speed`
  /// allows.
  PerAxis unstable_speed{Scales::infinity, Scales::infinity, Scales::infinity};
  std::array<bool, max_dimensions> has_wall{};
  bool has_central_flux = false;
  bool diffuses = false;
  bool is_driven = false;     ///< By a source or a given side.
  Point coefficient_jumps{};  ///< Zero for those that vary smoothly.
};

struct EquationVerdict {
  std::string refusal;  ///< Why the run must give a wrong answer. Empty if it need not.
  std::vector<std::string> warnings;
};

/// `data` has at least one state of the initial data.
EquationVerdict judge_equation(const Model& model, const std::vector<Point>& data, const RunConditions& run = {});

}  // namespace mdflux
