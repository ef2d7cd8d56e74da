#pragma once

#include <algorithm>
#include <bit>

#include "mdflux/stage/positivity.hpp"

namespace mdflux {

/// The part of a stage that WENO's point values and DG's cell means share: the conservative update, and the
/// inspection of its result.
template <class Eq>
class Update {
 public:
  using Q = StateOf<Eq>;

  Update(const Eq& eq, const Scales& scales, bool keep_positive)
      : eq_(eq),
        positivity_(eq, scales),
        keep_positive_(HasPositive<Eq> && keep_positive),
        // A scalar law obeys a maximum principle, so far above its initial data it has blown up.
        ceiling_(n == 1 ? 100.0 * scales.waves[0] : std::numeric_limits<double>::max()) {}

  [[nodiscard]] bool keeps_positive() const { return keep_positive_; }
  [[nodiscard]] const Positivity<Eq>& positivity() const { return positivity_; }

  /// output = base − λ (F̃_right − F̃_left) on the cells [begin, end) of the tile at `first`.
  void difference(const StageTask& task, Index first, Index begin, Index end, Rows base, Tile flux, Tile output,
                  StageReport& report) const {
    if constexpr (HasPositive<Eq>) {
      if (keep_positive_ && task.derivatives > 0) {
        report.limited += positivity_.limit_faces(task, first, begin, end + 1, base, flux);
      }
    }
    const double lambda = task.lambda;
    for (Index i = begin; i < end; i += simd_width) {
      store(output, i, load<n>(base, i) - lambda * (load<n>(flux, i + 1) - load<n>(flux, i)));
    }
    const auto record = [&](Index face, Point& to) {
      if (face < begin || face > end) return;
      for (std::size_t v = 0; v < n; ++v) to[v] = flux[v][face];
    };
    record(-first, report.left_flux);
    record(task.owned - first, report.right_flux);
  }

  /// Finds the fastest wave, and the first state that is not valid, among the tile's `count` states.
  [[gnu::flatten]] void inspect(const StageTask& task, Index first, Index count, Tile states,
                                StageReport& report) const {
    const Eq eq = eq_;
    if (!task.output_is_state) return;
    const double ceiling = ceiling_;
    Pack fastest = report.speed;
    for (Index i = 0; i < count; i += simd_width) {
      const Q q = load<n>(states, i);
      Pack speed = eq.max_speed(q);
      Pack size = abs(q[0]);
      for (std::size_t v = 1; v < n; ++v) size += abs(q[v]);
      const Mask valid = is_physical(eq, q) & (size <= ceiling) & (speed <= std::numeric_limits<double>::max());
      if (i + simd_width > count || !all(valid)) [[unlikely]] {
        const Mask real = lanes_below(count - i);
        if (any(real & !valid)) note_bad(bits(real & !valid), task, first, i, states, report);
        speed = select(real & valid, speed, 0.0);
      }
      fastest = max(fastest, speed);
    }
    report.speed = largest_lane(fastest);
  }

 private:
  static constexpr std::size_t n = size_of<Eq>;

  [[gnu::noinline]] static void note_bad(unsigned lanes, const StageTask& task, Index first, Index i, Tile states,
                                         StageReport& report) {
    for (; lanes != 0; lanes &= lanes - 1) {
      const Index column = i + std::countr_zero(lanes);
      const Index cell = first + column;
      if (cell < 0 || cell >= task.owned || (report.bad && report.bad->cell <= cell)) continue;
      report.bad = BadCell{cell, {}};
      for (std::size_t v = 0; v < n; ++v) report.bad->state[v] = states[v][column];
    }
  }

  Eq eq_;
  Positivity<Eq> positivity_;
  bool keep_positive_;
  double ceiling_;
};

}  // namespace mdflux
