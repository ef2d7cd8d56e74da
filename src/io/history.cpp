#include "io/history.hpp"

#include <bit>

#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {

History::History(const std::string& path, const HistoryColumns& columns, const Problem& problem, const Grid& grid,
                 const Layout& layout, Halo& halo, const Budget& budget)
    : names_(columns.names),
      integrals_(columns.integrals, Quantities(problem), grid, layout),
      integral_count_(columns.integrals.size()),
      cell_volume_(grid.cell_volume()),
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
    if (world::rank() == 0) file_.add(step, (is_new ? joined(names_, ",") + "\n" : "") + first);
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

/// Everything travels as integers, whose sum is exact: a count of failures, the bits of samples that are zero on
/// all ranks but their owner, and the digits of the sums.
std::pair<std::vector<double>, std::vector<ExactSum>> History::gather(const Block& solution, double time) {
  std::vector<double> samples(sample_count_);
  std::vector<ExactSum> sums(integral_count_);
  DeferredError sample_error;
  sample_error.attempt([&] {
    for (std::size_t first = 0; const PointProbe& probe : probes_)
      probe.sample(solution, time,
                   std::span(samples).subspan(std::exchange(first, first + probe.size()), probe.size()));
    sums = integrals_.shares(solution, time);
  });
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
  return {samples, sums};
}

std::string History::row(const Block& solution, double time, std::int64_t step) {
  auto [samples, sums] = gather(solution, time);
  std::string text = exact_text(time) + "," + std::to_string(step);
  auto name = names_.begin() + 2;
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
  for (const ExactSum& sum : sums) add(sum.value() * cell_volume_);
  return text + "\n";
}

}  // namespace mdflux
