#pragma once

#include "mdflux/stage/kernel.hpp"

namespace mdflux {

/// Takes a stage through its cells a tile at a time, and forms the sums that do not depend on the scheme.
///
/// A tile's results are written back only after its neighbours have read their input. So a stage may overwrite
/// its own input, and the tile at the left end can wait for its ghosts while the interior is computed.
class Sweep {
 public:
  /// A stage updates `rim` cells beyond each end of a tile, for a limiter to look at.
  Sweep(int rows, int rim);

  /// Calls `compute(first, count)` for every tile. The scheme reads no further than `reach` cells beyond one.
  void run(const StageTask& task, int reach, const std::function<void(Index, Index)>& compute);

  /// Where the scheme puts the coefficient of (t/Δt)^m in the flux's series.
  [[nodiscard]] Tile term(int m) const { return terms_[m]; }

  /// Where it puts the tile's new state.
  [[nodiscard]] Tile output() const { return current_->output; }

  /// Asks for column i of the next tile's arrays. A scheme calls this from its longest loop, where memory is idle.
  void prefetch(Index i) const {
    const Index column = current_->first + i;
    for (const double* row : upcoming_) __builtin_prefetch(row + column, 0, 2);
  }

  /// Sums the terms into F̃, which it returns, and into what is carried to later stages.
  Tile modified_flux();

  /// The tile's base state, one cell wider on each side than what is updated.
  Rows base();

 private:
  struct Result {
    Index first = 0;
    Index count = 0;
    Tile output;
    std::vector<Tile> carries;
  };

  void sum(const FluxSum& flux, Tile destination);
  void list_upcoming_rows();
  void write_back(Result& result) const;

  int rows_;
  int rim_;
  Scratch scratch_;
  std::array<Tile, max_derivatives> terms_;
  Tile flux_;
  Tile base_;
  std::array<Result, 3> results_;  // Two take turns. The third holds the first tile computed.
  Result* current_ = nullptr;
  const StageTask* task_ = nullptr;
  std::vector<WeightedRows> summands_;
  std::vector<const double*> upcoming_;
};

}  // namespace mdflux
