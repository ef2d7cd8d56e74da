#pragma once

#include "diagnostics/integrals.hpp"
#include "diagnostics/point_probe.hpp"
#include "grid/halo.hpp"
#include "io/history_file.hpp"
#include "solver/budget.hpp"
#include "support/deferred_error.hpp"

namespace mdflux {

/// The columns of a history.
struct HistoryColumns {
  /// The time, the step, each probe's quantities, the integrals, the maxima, the minima and the budget.
  std::vector<std::string> names;
  std::vector<Place> probes;
  std::vector<Measure> integrals, maxima, minima;
  bool has_budget = false;

  [[nodiscard]] std::vector<Measure> measures() const;
};

/// The CSV file of a run's probes and integrals. All ranks make every call together.
///
/// A row costs one reduction, or two with extrema. Rank 0 writes the row after that, so the others learn of a
/// failed write from the next row's reduction, or from `check`.
class History {
 public:
  History(const std::string& path, const HistoryColumns& columns, const Problem& problem, const Grid& grid,
          const Layout& layout, Halo& halo, const Budget& budget, Sampler& sampler);

  /// Goes on from the history at `path`, if it matches a checkpoint's `state`. It changes no file.
  [[nodiscard]] bool resume(const std::string& path, const std::string& state);

  /// Only rank 0 uses the file.
  [[nodiscard]] const HistoryFile& file() const { return file_; }

  /// Makes the file, or cuts it back to the resumed rows. A new file starts with a row for this step. A resumed one
  /// gets that row if it is `due` and missing.
  void start(const Block& solution, double time, std::int64_t step, bool due);

  void append(const Block& solution, double time, std::int64_t step);

  /// Adds a row for the run's last step, if that has none. An earlier checkpoint leaves it out.
  void append_last(const Block& solution, double time, std::int64_t step);

  /// Brings the rows to the disk if it can, and returns on rank 0 the `HistoryState` as text.
  std::string save();

  /// Throws if a write has failed.
  void check() const { write_error_.rethrow_together(); }

 private:
  /// Over all ranks.
  struct Gathered {
    std::vector<double> samples;  ///< The probes'.
    std::vector<ExactSum> sums;   ///< Of the integrals, and then of the budget.
    std::vector<double> extrema;
  };

  Gathered gather(const Block& solution, double time);
  double largest_on_rank(const Measure& measure, double sign, const Block& solution, double time);
  std::string row(const Block& solution, double time, std::int64_t step);

  HistoryColumns columns_;
  const Grid& grid_;
  Sampler& sampler_;
  std::vector<PointProbe> probes_;
  std::size_t sample_count_ = 0;
  Integrals integrals_;
  Halo& halo_;
  const Budget* budget_;  // This rank's share of the budget. Null if the history has no columns for it.
  HistoryFile file_;
  DeferredError write_error_;
};

}  // namespace mdflux
