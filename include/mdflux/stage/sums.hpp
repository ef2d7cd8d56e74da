#pragma once

#include <optional>

#include "mdflux/stage/sweep.hpp"

namespace mdflux {

/// The sums with a tableau's weights, which are the same for every scheme and equation.
class Sums {
 public:
  /// Entry m is the coefficient of (t/Δt)^m in the series of a flux, or of the change that it makes.
  using Series = std::array<Rows, max_derivatives>;

  Sums(Sweep& sweep, int most_rows) : sweep_(sweep), carry_(scratch_.allocate(most_rows)) {}

  /// The first rows of the base on a line: the array itself if it is a single one, and else `mixed`, which this
  /// fills.
  Rows base(const Cell& line, int rows, Span span, Rows mixed);

  /// The same, where `mixed` has been filled already.
  [[nodiscard]] Rows known_base(const Cell& line, Rows mixed) const {
    return base_is_array() ? sweep_.at(sweep_.task().base[0].block, line) : mixed;
  }

  /// Sums a series with the stage's weights into `result`, and into what is carried to later stages, whose rows
  /// start at `carried_row`. With `base_row`, the result also has the base from that row on.
  void add_series(const Series& series, int rows, const Cell& line, Span span, int carried_row, Rows result,
                  std::optional<int> base_row = {});

 private:
  [[nodiscard]] bool base_is_array() const {
    const auto& parts = sweep_.task().base;
    return parts.size() == 1 && parts[0].weight == 1.0;
  }
  void list_base(const Cell& line, int first_row);

  Sweep& sweep_;
  Scratch<1> scratch_;  // The widest strips.
  Rows carry_;
  std::vector<WeightedRows> summands_;
};

}  // namespace mdflux
