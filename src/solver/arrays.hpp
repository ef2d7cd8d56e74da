#pragma once

#include "boundary/boundaries.hpp"
#include "grid/halo.hpp"
#include "solver/scheme.hpp"

namespace mdflux {

/// The numbered arrays of a step on this rank, and how they get their ghosts. Array 0 is the solution.
class Arrays {
 public:
  Arrays(const Problem& problem, const Scheme& scheme, const GhostPlaces& places, Forcing& forcing);

  /// What they take on a rank that owns these cells.
  static double bytes(const Description& equation, const Scheme& scheme, const Box& owned);

  [[nodiscard]] Block operator[](int array) { return fields_[array].block(); }
  [[nodiscard]] int count() const { return static_cast<int>(fields_.size()); }
  [[nodiscard]] Halo& halo() { return halo_; }
  [[nodiscard]] Boundaries& boundaries() { return boundaries_; }

  /// An array that keeps the initial data, if DG's scaling may shrink the equation's coefficients in the others.
  [[nodiscard]] std::optional<int> unscaled() const { return unscaled_; }

  void make_solution(int array) { std::swap(fields_[0], fields_[array]); }

  /// Fills an array's ghosts to the depth `reach`, and returns what must still be called before those from other
  /// ranks are read. Without `exchange` the array has these already.
  [[nodiscard]] std::function<void()> start_ghosts(int array, bool exchange, Index reach);

 private:
  Box owned_;
  std::vector<Field> fields_;
  std::optional<int> unscaled_;
  Halo halo_;
  Boundaries boundaries_;
};

}  // namespace mdflux
