// From what has been measured of the data to the Scales that a kernel works with.
#pragma once

#include "mdflux/models/model.hpp"

namespace mdflux {

/// Lists the measured numbers with each lower bound negated, so that ranks can combine them all by maxima.
std::vector<double> as_maxima(const Scales& measured, int variables);
Scales from_maxima(std::span<const double> numbers, int variables);

Scales merged(const Scales& a, const Scales& b, int variables);

/// Adds what follows from the measured numbers: a scalar law's inflections, and a size for each wave that has none.
Scales completed(const Model& model, Scales scales);

/// Whether the states `seen` have grown so far that thresholds from the `measured` scales no longer suit them.
bool outgrows(const Scales& seen, const Scales& measured, int variables);

/// A cell is nearly empty if its first variable is below this value. It is zero if no cell may be empty.
inline double near_empty_level(const Model& model, const Scales& measured) {
  return model.description().may_vanish ? 0.02 * measured.waves[0] : 0.0;
}

/// Measures single states, many at a time.
class StateMeter {
 public:
  explicit StateMeter(const Model& model) : model_(model) {}

  void add(const Point& q);
  [[nodiscard]] Scales scales();

 private:
  const Model& model_;
  Scratch<1> scratch_;
  Strip<1> states_ = scratch_.allocate(max_variables);
  Index count_ = 0;
  Scales scales_;
};

/// The inflections of a scalar law's flux between two states. Two that are closer together than 1/4096 of that
/// range may be missed.
Inflections find_inflections(const Model& model, double low, double high, int axis = 0);

}  // namespace mdflux
