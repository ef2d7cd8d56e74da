#include "io/history.hpp"

#include <bit>

#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {

std::vector<Measure> HistoryColumns::measures() const {
  std::vector<Measure> all = integrals;
  for (const auto* more : {&maxima, &minima}) all.insert(all.end(), more->begin(), more->end());
  return all;
}

History::History(const std::string& path, const HistoryColumns& columns, const Problem& problem, const Grid& grid,
                 const Layout& layout, Halo& halo, const Budget& budget, Sampler& sampler)
    : columns_(columns),
      grid_(grid),
      sampler_(sampler),
      integrals_(columns.integrals, Quantities(problem), grid, layout, sampler),
      halo_(halo),
      budget_(columns.has_budget ? &budget : nullptr),
      file_(path) {
  for (const Place& place : columns.probes)
    sample_count_ += probes_.emplace_back(place, problem, grid, layout).size();
}

bool History::resume(const std::string& path, const std::string& state) {
  return world::any(world::rank() == 0 && file_.resume(path, HistoryState::from_text(state)));
}

void History::start(const Block& solution, double time, std::int64_t step, bool due) {
  const bool is_new = file_.state().step < 0;
  if (world::any(world::rank() == 0 && (is_new || (due && file_.state().step < step)))) {
    const std::string first = row(solution, time, step);
    if (world::rank() == 0) file_.add(step, (is_new ? joined(columns_.names, ",") + "\n" : "") + first);
  }
  world::on_root([&] { file_.save(); });
}

void History::append(const Block& solution, double time, std::int64_t step) {
  const std::string text = row(solution, time, step);
  if (world::rank() == 0) file_.add(step, text);
  if (world::rank() == 0) write_error_.attempt([&] { file_.write(); });
}

void History::append_last(const Block& solution, double time, std::int64_t step) {
  if (world::any(world::rank() == 0 && file_.state().step < step)) append(solution, time, step);
}

std::string History::save() {
  if (world::rank() == 0) write_error_.attempt([&] { file_.save(); });
  return file_.state().text();
}

/// Of sign × the measure.
double History::largest_on_rank(const Measure& measure, double sign, const Block& solution, double time) {
  double largest = -Scales::infinity;
  sampler_.for_each_stretch(measure, solution, time, [&](const Cell& first, std::span<const double> values) {
    check_finite(measure, values, grid_, first, time, "so it has no extreme value for the history");
    for (const double value : values) largest = std::max(largest, sign * value);
  });
  return largest;
}

/// All but the extrema travel as integers, whose sum is exact: a count of failures, the bits of samples that are
/// zero on all ranks but their owner, and the digits of the sums.
History::Gathered History::gather(const Block& solution, double time) {
  std::vector<double> samples(sample_count_);
  std::vector<ExactSum> sums(columns_.integrals.size());
  std::vector<double> extrema;
  DeferredError sample_error;
  sample_error.attempt([&] {
    for (std::size_t first = 0; const PointProbe& probe : probes_)
      probe.sample(solution, time,
                   std::span(samples).subspan(std::exchange(first, first + probe.size()), probe.size()));
  });
  sample_error.attempt_anyway([&] { sums = integrals_.shares(solution, time); });
  for (const double sign : {1.0, -1.0}) {
    for (const Measure& measure : sign > 0.0 ? columns_.maxima : columns_.minima)
      sample_error.attempt_anyway([&] { extrema.push_back(largest_on_rank(measure, sign, solution, time)); });
  }
  const DeferredError& error = sample_error.has_failed() ? sample_error : write_error_;

  if (budget_ != nullptr) std::ranges::copy(budget_->sums(), std::back_inserter(sums));
  std::vector<std::int64_t> message{error.has_failed() ? 1 : 0};
  for (const double sample : samples) message.push_back(std::bit_cast<std::int64_t>(sample));
  std::ranges::copy(ExactSum::to_digits(sums), std::back_inserter(message));
  halo_.take_sum(message);
  auto next = message.begin();
  if (*next++ > 0) error.rethrow_together();
  for (double& sample : samples) sample = std::bit_cast<double>(*next++);
  ExactSum::from_digits({next, message.end()}, sums);
  if (!extrema.empty()) halo_.take_max(extrema);
  // Adding zero turns −0 into 0. Which of the two a maximum gives depends on the ranks.
  for (std::size_t k = 0; k < extrema.size(); ++k)
    extrema[k] = (k < columns_.maxima.size() ? extrema[k] : -extrema[k]) + 0.0;
  return {samples, sums, extrema};
}

std::string History::row(const Block& solution, double time, std::int64_t step) {
  auto [samples, sums, extrema] = gather(solution, time);
  std::string text = exact_text(time) + "," + std::to_string(step);
  auto name = columns_.names.begin() + 2;
  const auto add = [&](double value) {
    if (!std::isfinite(value)) {
      throw Error(Status::solution_failed,
                  concat(*name, " is not finite at t = ", time, ", so that row of the history is not written"));
    }
    if (world::rank() == 0) text.append(",").append(exact_text(value));
    ++name;
  };
  for (std::size_t first = 0; const PointProbe& probe : probes_) {
    const auto numbers = std::span(samples).subspan(std::exchange(first, first + probe.size()), probe.size());
    for (const double value : probe.interpolate(numbers)) add(value);
  }
  const auto add_sum = [&](const ExactSum& sum) { add(sum.value() * grid_.cell_volume()); };
  std::ranges::for_each(std::span(sums).first(columns_.integrals.size()), add_sum);
  std::ranges::for_each(extrema, add);
  std::ranges::for_each(std::span(sums).subspan(columns_.integrals.size()), add_sum);
  return text + "\n";
}

}  // namespace mdflux
