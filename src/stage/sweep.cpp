#include "mdflux/stage/sweep.hpp"

#include <algorithm>
#include <utility>

namespace mdflux {
namespace {

Index divided_up(Index number, Index divisor) { return (number + divisor - 1) / divisor; }

}  // namespace

void Sweep::run(const StageTask& task, const Work& work) {
  task_ = &task;
  reach_ = work.reach;
  waiting_ = static_cast<bool>(task.await_ghosts);
  const Index tiles = cut_into_tiles(task.updated);
  const Index first = first_tile();
  const int streamed = dimensions_ - 1;
  for (Index turn = 0; turn < tiles; ++turn) {
    const Index number = first + turn < tiles ? first + turn : first + turn - tiles;
    Box cells = tile_number(number);
    Sides read_later{};
    Index last_turn = turn;
    find_later_readers(number, first, read_later, last_turn);
    held_.start_batch(last_turn);
    if (waiting_ && (needs_ghosts(cells, 0) || (dimensions_ == 3 && needs_ghosts(cells, 1)))) await_ghosts();
    if (waiting_ && streamed > 0 && task.has_neighbour[streamed][0]) {
      // Start just clear of the lower ghosts, and come back for the rest. That repeats a few planes of work.
      if (cells.size()[streamed] >= 8 * reach_) {
        Sides with_the_rest = read_later;
        with_the_rest[streamed][0] = true;
        run_tile(cells.with(streamed, reach_, cells.end[streamed]), with_the_rest, work);
        cells = cells.with(streamed, cells.begin[streamed], reach_);
      }
      await_ghosts();
    }
    run_tile(cells, read_later, work);
    held_.release(turn);
  }
  await_ghosts();
}

void Sweep::run(const StageTask& task, const Work& work, const std::vector<Box>& boxes) {
  task_ = &task;
  reach_ = work.reach;
  Sides every_side;
  every_side.fill({true, true});
  held_.start_batch(0);
  for (const Box& box : boxes) {
    const Index tiles = cut_into_tiles(box);
    for (Index number = 0; number < tiles; ++number) run_tile(tile_number(number), every_side, work);
  }
  held_.release(0);
}

bool Sweep::reads_as_state(const Block& array) const {
  return array == task_->input || std::ranges::count(task_->base, array, &WeightedBlock::block) > 0;
}

bool Sweep::reads(const Block& array) const {
  return reads_as_state(array) || array == task_->flux.carried ||
         std::ranges::any_of(task_->carries, [&](const Carry& carry) { return carry.sum.carried == array; });
}

/// A tile reads carried fluxes only on its own faces, and on those of a limiter's cells beyond them.
Box Sweep::unshared(const Block& array) const {
  return reads_as_state(array) ? unshared_ : unshared_.grown(dimensions_, std::max<Index>(reach_ - 2, 0));
}

bool Sweep::may_overwrite(const Block& array, const Cell& line, Span span) const {
  if (!reads(array)) return true;
  const Box free = unshared(array);
  return free.has_line(line) && free.begin[0] <= span.begin && span.end <= free.end[0];
}

void Sweep::write(Rows results, int rows, const Cell& line, Span span, const Block& array, int first_row) {
  const Rows to = at(array, line).from_row(first_row);
  if (!reads(array)) return copy(results, rows, span, to);
  const Box free = unshared(array);
  if (!free.has_line(line)) return held_.add(results, rows, span, to);
  const Index begin = std::clamp(free.begin[0], span.begin, span.end);
  const Index end = std::clamp(free.end[0], begin, span.end);
  held_.add(results, rows, {span.begin, begin}, to);
  copy(results, rows, {begin, end}, to);
  held_.add(results, rows, {end, span.end}, to);
}

/// Tiles of nearly equal size, each a whole number of packs wide but the last. Returns how many there are.
Index Sweep::cut_into_tiles(const Box& cells) {
  tiled_ = cells;
  const Cell size = cells.size();
  const auto evenly = [](Index count, Index most) { return divided_up(count, divided_up(count, most)); };
  tile_size_ = {simd_width * divided_up(evenly(size[0], most_[0]), simd_width),
                dimensions_ == 3 ? evenly(size[1], most_[1]) : size[1], size[2]};
  for (int axis = 0; axis < max_dimensions; ++axis) tile_counts_[axis] = divided_up(size[axis], tile_size_[axis]);
  return tile_counts_[0] * tile_counts_[1];
}

Box Sweep::tile_number(Index number) const {
  const Cell begin =
      tiled_.begin + Cell{number % tile_counts_[0] * tile_size_[0], number / tile_counts_[0] * tile_size_[1], 0};
  return Box{begin, begin + tile_size_}.within(tiled_);
}

bool Sweep::needs_ghosts(const Box& cells, int axis) const {
  return (task_->has_neighbour[axis][0] && cells.begin[axis] < reach_) ||
         (task_->has_neighbour[axis][1] && cells.end[axis] + reach_ > task_->owned[axis]);
}

Index Sweep::first_tile() const {
  const auto inward = [&](int axis) {
    return waiting_ && task_->has_neighbour[axis][0] && tile_counts_[axis] > 1 ? 1 : 0;
  };
  return inward(0) + inward(1) * tile_counts_[0];
}

/// On which sides a tile has neighbours, diagonal ones too, whose turn comes after `last_turn`, which is raised to
/// theirs.
void Sweep::find_later_readers(Index number, Index first, Sides& sides, Index& last_turn) const {
  const Index turn = last_turn;
  const Index x = number % tile_counts_[0];
  const Index y = number / tile_counts_[0];
  const Index apart = divided_up(reach_, tile_size_[1]);  // Along y, a tile may be thinner than the reach.
  for (Index j = std::max<Index>(y - apart, 0); j < std::min(y + apart + 1, tile_counts_[1]); ++j) {
    for (Index i = std::max<Index>(x - 1, 0); i < std::min(x + 2, tile_counts_[0]); ++i) {
      const Index other = j * tile_counts_[0] + i;
      const Index its_turn = other - first + (other < first ? tile_counts_[0] * tile_counts_[1] : 0);
      if (its_turn <= turn) continue;
      last_turn = std::max(last_turn, its_turn);
      if (j != y) {
        sides[1][j > y ? 1 : 0] = true;
      } else {
        sides[0][i > x ? 1 : 0] = true;
      }
    }
  }
}

void Sweep::run_tile(const Box& cells, const Sides& read_later, const Work& work) {
  tile_ = cells;
  unshared_ = tile();
  for (int axis = 0; axis < dimensions_; ++axis) {
    // The faces at a tile's ends, and a limiter's cells beyond them, are results too.
    unshared_ =
        unshared_.grown_along(axis, read_later[axis][0] ? -reach_ : reach_, read_later[axis][1] ? -reach_ : reach_);
  }
  work.begin_tile();
  const int streamed = dimensions_ - 1;
  tile().grown(dimensions_, reach_).for_each_line([&](const Cell& line) {
    if (streamed > 0 && waiting_ && on_rank(line)[streamed] >= task_->owned[streamed]) await_ghosts();
    work.take_in(line);
  });
}

void Sweep::await_ghosts() {
  if (std::exchange(waiting_, false)) task_->await_ghosts();
}

}  // namespace mdflux
