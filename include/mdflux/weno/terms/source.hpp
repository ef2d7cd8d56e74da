#pragma once

#include "mdflux/weno/term.hpp"

namespace mdflux::weno {

/// The stage's Source, if it has one.
template <class Eq>
struct SourceTerm : Term<Eq> {
  using Term<Eq>::Term, Term<Eq>::D, Term<Eq>::work;

  [[nodiscard]] bool changes_cells(const StageTask& task) const { return task.source != nullptr; }

  template <int m>
  void add_change(const Cell& line, Span span, Strip<D> change, bool /*is_first*/) {
    const StageTask& task = work.sweep.task();
    std::array<WeightedRows, m + 1> series{{{1.0, work.sweep.at(task.input, line)}}};
    for (int k = 1; k <= m; ++k) series[k] = {1.0, work.series[k].at(line)};
    task.source->evaluate(series, work.sweep.on_rank(line), span, change);
    for (int k = 1; k <= m && work.passengers; ++k)
      work.passengers->mend_source(series[0].rows, series[k].rows, span, change);
  }
};

}  // namespace mdflux::weno
