#pragma once

#include "forcing/forcing.hpp"
#include "mdflux/stage/solids.hpp"
#include "solver/arrays.hpp"

namespace mdflux {

/// A problem on this rank's cells: its grid, its arrays with their sides, and its forcing.
class Discretization {
 public:
  Discretization(const Problem& problem, const Scheme& scheme, const Grid& grid);

  [[nodiscard]] const Model& model() const { return *model_; }
  [[nodiscard]] const Scheme& scheme() const { return scheme_; }
  [[nodiscard]] const Grid& grid() const { return places_.grid(); }
  [[nodiscard]] const GhostPlaces& places() const { return places_; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] Forcing& forcing() { return forcing_; }
  [[nodiscard]] Arrays& arrays() { return arrays_; }
  [[nodiscard]] Solids* solids() { return solids_ ? &*solids_ : nullptr; }
  [[nodiscard]] Block solution() { return arrays_[0]; }

  /// The forcing, set to a time outside any step.
  [[nodiscard]] Forcing& forcing_at(double time) {
    forcing_.begin_step(time, 0.0);
    return forcing_;
  }

  /// Replaces each number by its maximum over the ranks.
  void take_max(std::span<double> numbers) { arrays_.halo().take_max(numbers); }

  /// The largest magnitude of each variable, on any rank.
  [[nodiscard]] Point sizes_in(const Block& field);

  /// The source's fastest rate in this rank's cells. `sizes` are those of the field.
  [[nodiscard]] double source_rate(const Block& field, double time, Point sizes, const Scales& measured);

 private:
  std::shared_ptr<const Model> model_;
  Scheme scheme_;
  Layout layout_;
  GhostPlaces places_;
  Forcing forcing_;
  Arrays arrays_;
  std::optional<Solids> solids_;
};

}  // namespace mdflux
