#include "mdflux/stage/sweep.hpp"

#include <algorithm>

namespace mdflux {
namespace {

void copy(Tile from, int rows, Index begin, Index end, Rows to) {
  for (int row = 0; row < rows; ++row) std::copy(from[row] + begin, from[row] + end, to[row] + begin);
}

}  // namespace

Sweep::Sweep(int rows, int rim)
    : rows_(rows), rim_(rim), flux_(scratch_.allocate(rows)), base_(scratch_.allocate(rows)) {
  for (Tile& term : terms_) term = scratch_.allocate(rows);
  for (Result& result : results_) result.output = scratch_.allocate(rows);
}

void Sweep::run(const StageTask& task, int reach, const std::function<void(Index, Index)>& compute) {
  task_ = &task;
  list_upcoming_rows();
  for (Result& result : results_) {
    while (result.carries.size() < task.carries.size()) result.carries.push_back(scratch_.allocate(rows_));
  }
  const Index tiles = (task.end - task.begin + Tile::cells - 1) / Tile::cells;
  bool waiting = static_cast<bool>(task.await_ghosts);
  const Index start = waiting ? 1 : 0;
  for (Index turn = 0; turn < tiles; ++turn) {
    current_ = &results_[turn == 0 ? 2 : turn % 2];
    current_->first = task.begin + (start + turn) % tiles * Tile::cells;
    current_->count = std::min(Tile::cells, task.end - current_->first);
    if (waiting && (current_->first < reach || current_->first + current_->count + reach > task.owned)) {
      task.await_ghosts();
      waiting = false;
    }
    compute(current_->first, current_->count);
    write_back(results_[1 - turn % 2]);
  }
  for (Result& result : results_) write_back(result);
}

void Sweep::list_upcoming_rows() {
  upcoming_.clear();
  if (task_->owned * rows_ < 40000) return;  // Arrays this small stay in the second-level cache.
  const auto list = [this](Rows array) {
    if (!array || std::count(upcoming_.begin(), upcoming_.end(), array[0] + Tile::cells) > 0) return;
    for (int row = 0; row < rows_; ++row) upcoming_.push_back(array[row] + Tile::cells);
  };
  list(task_->input);
  list(task_->flux.carried);
  list(task_->output);
  for (const WeightedRows& part : task_->base) list(part.rows);
  for (const Carry& carry : task_->carries) list(carry.destination);
}

Tile Sweep::modified_flux() {
  for (std::size_t c = 0; c < task_->carries.size(); ++c) sum(task_->carries[c].sum, current_->carries[c]);
  sum(task_->flux, flux_);
  return flux_;
}

Rows Sweep::base() {
  const auto& parts = task_->base;
  if (parts.size() == 1 && parts[0].weight == 1.0) return parts[0].rows.from_cell(current_->first);
  summands_.clear();
  for (const auto& [weight, rows] : parts) summands_.push_back({weight, rows.from_cell(current_->first)});
  weighted_sum(summands_, rows_, -rim_ - 1, current_->count + rim_ + 1, base_);
  return base_;
}

void Sweep::sum(const FluxSum& flux, Tile destination) {
  summands_.clear();
  if (flux.carried) summands_.push_back({1.0, flux.carried.from_cell(current_->first)});
  double factorial = 1.0;  // Δt^m ∂_t^m F is m! times a coefficient of the series.
  for (int m = 0; m < task_->derivatives; factorial *= ++m) {
    if (flux.weights[m] != 0.0) summands_.push_back({factorial * flux.weights[m], terms_[m]});
  }
  weighted_sum(summands_, rows_, -rim_, current_->count + rim_ + 1, destination);
}

void Sweep::write_back(Result& result) const {
  if (result.count == 0) return;
  copy(result.output, rows_, 0, result.count, task_->output.from_cell(result.first));
  for (std::size_t c = 0; c < task_->carries.size(); ++c) {
    copy(result.carries[c], rows_, -rim_, result.count + rim_ + 1,
         task_->carries[c].destination.from_cell(result.first));
  }
  result.count = 0;
}

}  // namespace mdflux
