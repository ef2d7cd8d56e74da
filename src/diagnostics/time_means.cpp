#include "diagnostics/time_means.hpp"

#include "support/deferred_error.hpp"

namespace mdflux {

TimeMeans::TimeMeans(std::vector<Measure> measures, double start, const Grid& grid, Sampler& sampler)
    : measures_(std::move(measures)),
      start_(start),
      grid_(grid),
      sampler_(sampler),
      field_(2 * static_cast<int>(measures_.size()), grid.owned()) {}

void TimeMeans::update(const Block& solution, double time) {
  // The integral over the part of the step that counts, of the line through the values at the step's ends.
  const double before = std::exchange(time_, time).value_or(time);
  const double counted = std::max(time - std::max(before, start_), 0.0);
  const double of_earlier = counted > 0.0 ? 0.5 * counted * (counted / (time - before)) : 0.0;
  const double of_later = counted - of_earlier;
  DeferredError error;
  for (std::size_t m = 0; m < measures_.size(); ++m) {
    const auto add = [&](const Cell& first, std::span<const double> values) {
      check_finite(measures_[m], values, grid_, first, time, "so it has no mean");
      double* integral = block_.at(first)[m];
      double* latest = block_.at(first)[measures_.size() + m];
      for (std::size_t i = 0; i < values.size(); ++i) {
        integral[i] += std::fma(of_earlier, latest[i], of_later * values[i]);
        latest[i] = values[i];
      }
    };
    error.attempt_anyway([&] { sampler_.for_each_stretch(measures_[m], solution, time, add); });
  }
  error.rethrow_together();
}

void TimeMeans::read(int mean, const Cell& line, std::span<double> values) const {
  const double duration = time_.value_or(start_) - start_;
  const Rows rows = block_.at(line);
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = duration > 0.0 ? rows[mean][i] / duration : rows[measures_.size() + mean][i];
}

}  // namespace mdflux
