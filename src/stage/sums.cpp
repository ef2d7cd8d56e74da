#include "mdflux/stage/sums.hpp"

namespace mdflux {

Rows Sums::base(const Cell& line, int rows, Span span, Rows mixed) {
  if (!base_is_array()) {
    summands_.clear();
    list_base(line, 0);
    weighted_sum(summands_, rows, span, mixed);
  }
  return known_base(line, mixed);
}

void Sums::add_series(const Series& series, int rows, const Cell& line, Span span, int carried_row, Rows result,
                      std::optional<int> base_row) {
  const StageTask& task = sweep_.task();
  const auto list = [&](const FluxSum& wanted) {
    summands_.clear();
    if (wanted.carried) summands_.push_back({1.0, sweep_.at(wanted.carried, line).from_row(carried_row)});
    double factorial = 1.0;  // Δt^m ∂_t^m F is m! times a coefficient of the series.
    for (int m = 0; m < task.derivatives; factorial *= ++m) {
      if (wanted.weights[m] != 0.0) summands_.push_back({factorial * wanted.weights[m], series[m]});
    }
  };
  list(task.flux);
  if (base_row) list_base(line, *base_row);
  weighted_sum(summands_, rows, span, result);
  for (const auto& [wanted, destination] : task.carries) {
    list(wanted);
    if (sweep_.may_overwrite(destination, line, span)) {
      weighted_sum(summands_, rows, span, sweep_.at(destination, line).from_row(carried_row));
    } else {
      weighted_sum(summands_, rows, span, carry_);
      sweep_.write(carry_, rows, line, span, destination, carried_row);
    }
  }
}

void Sums::list_base(const Cell& line, int first_row) {
  for (const auto& [weight, block] : sweep_.task().base)
    summands_.push_back({weight, sweep_.at(block, line).from_row(first_row)});
}

}  // namespace mdflux
