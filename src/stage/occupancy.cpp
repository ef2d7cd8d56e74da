#include "mdflux/stage/occupancy.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace mdflux {
namespace {

constexpr Index patch_side = 8;

Index patch_of(Index cell) { return (cell - (cell & (patch_side - 1))) / patch_side; }

Box patches_of(const Box& cells) {
  return {{patch_of(cells.begin[0]), patch_of(cells.begin[1]), 0},
          {patch_of(cells.end[0] - 1) + 1, patch_of(cells.end[1] - 1) + 1, 1}};
}

Box cells_of(const Box& patches) {
  return {{patch_side * patches.begin[0], patch_side * patches.begin[1], 0},
          {patch_side * patches.end[0], patch_side * patches.end[1], 1}};
}

/// A box also pays for the cells around it that it reads, and for starting each of its lines.
Index work_in(const Box& patches) {
  const Cell size = cells_of(patches).size();
  return (size[0] + 32) * (size[1] + 4);
}

}  // namespace

template <class Test, class Visit>
void Occupancy::for_each_run(const StageTask& task, Test wanted, Visit visit) {
  const Box patches = patches_of(task.updated);
  patches.for_each_line([&](const Cell& line) {
    for (Index begin = patches.begin[0]; begin < patches.end[0]; ++begin) {
      Index end = begin;
      while (end < patches.end[0] && wanted(moved(line, 0, end))) ++end;
      if (end > begin) visit(cells_of({{begin, line[1], 0}, {end, line[1] + 1, 1}}).within(task.updated));
      begin = end;
    }
  });
}

std::vector<Box> Occupancy::boxes_to_update(const StageTask& task) {
  if (task.await_ghosts) task.await_ghosts();
  if (!task.follows_stage) left_.clear();
  make_room(task);
  if (task.constraints != nullptr) {
    for (const Box& ghosts : task.constraints->inlets()) occupy(ghosts.grown(2, spread(task)));
  }
  // In a state that an earlier stage wrote, anything new has come from an occupied patch or from the ghosts.
  const Box quiet =
      patches_of(known(task.input, true).within({{}, task.owned}).grown(2, -spread(task))).grown(2, -1);
  const auto may_have_filled = [&](const Cell& patch) {
    const bool is_quiet = quiet.has_line(patch) && quiet.begin[0] <= patch[0] && patch[0] < quiet.end[0];
    return !at(patch).is_occupied && (at(patch).is_beside_occupied || !is_quiet);
  };
  for_each_run(task, may_have_filled, [&](const Box& cells) { search(task, cells); });

  if (std::exchange(has_grown_, false)) {
    boxes_.clear();
    is_full_ = cover(all_) >= work_in(patches_of({{}, task.owned}));
    for (Patch& patch : patches_) patch.is_in_a_box = false;
    for (const Box& box : boxes_) box.for_each_cell([&](const Cell& patch) { at(patch).is_in_a_box = true; });
  }
  std::vector<Box> boxes;
  for (const Box& patches : boxes_) {
    if (const Box cells = cells_of(patches).within(task.updated); cells.count() > 0) boxes.push_back(cells);
  }
  return boxes;
}

void Occupancy::finish_the_rest(const StageTask& task) {
  const auto write_sum = [&](const Block& input, int rows, const Block& array, int first_row, Index rim,
                             const Cell& more) {
    std::vector<WeightedRows> terms;
    const auto is_left_out = [&](const Cell& patch) { return !at(patch).is_in_a_box; };
    for_each_run(task, is_left_out, [&](const Box& run) {
      const Box cells = run.grown(2, rim);
      Box{cells.begin, cells.end + more}.for_each_line([&](const Cell& line) {
        if (input) terms = {{1.0, input.at(line)}};
        weighted_sum(terms, rows, {cells.begin[0], cells.end[0] + more[0]}, array.at(line).from_row(first_row));
      });
    });
  };
  if (!task.output_is_state) return write_sum({}, rows_, task.output, 0, 0, {});
  // Unlike a copy, a sum turns −0 into 0, as an update does.
  if (must_write({task.output, task.updated, true})) write_sum(task.input, rows_, task.output, 0, 0, {});
  for (const Carry& carry : task.carries) {
    if (!must_write({carry.destination, task.updated, false})) continue;
    // The faces across x, those across y, and the change in the cells.
    for (int axis = 0; axis <= 2; ++axis)
      write_sum({}, evolving_, carry.destination, axis * rows_, axis < 2 ? rim_ : 0,
                moved({}, axis, axis < 2 ? 1 : 0));
  }
}

Box Occupancy::known(const Block& array, bool is_state) const {
  const auto left = std::ranges::find(left_, array, &Left::array);
  return left != left_.end() && left->is_state == is_state ? left->cells : Box{};
}

bool Occupancy::must_write(const Left& wanted) {
  if (known(wanted.array, wanted.is_state).holds(wanted.cells)) return false;
  std::erase_if(left_, [&](const Left& left) { return left.array == wanted.array; });
  left_.push_back(wanted);
  return true;
}

/// With a deep halo, a step's first stage updates the most cells.
void Occupancy::make_room(const StageTask& task) {
  if (all_.holds(patches_of(task.updated))) return;
  all_ = patches_of(task.updated);
  patches_.assign(all_.count(), {});
  left_.clear();
  has_grown_ = true;
}

void Occupancy::occupy(const Box& cells) {
  const Box patches = patches_of(cells);
  patches.within(all_).for_each_cell([&](const Cell& patch) {
    if (std::exchange(at(patch).is_occupied, true)) return;
    has_grown_ = true;
    Box{patch, patch + Cell{1, 1, 1}}.grown(2, 1).within(all_).for_each_cell(
        [&](const Cell& beside) { at(beside).is_beside_occupied = true; });
  });
}

/// Occupies those patches of a run that have anything within the stage's spread of them.
void Occupancy::search(const StageTask& task, const Box& cells) {
  const Box around = cells.grown(2, spread(task));
  for (Index i = around.begin[0]; i < around.end[0]; i += simd_width) {
    Pack sum = 0.0;
    for (Index j = around.begin[1]; j < around.end[1]; ++j) {
      const Rows line = task.input.at({i, j, 0});
      for (int v = 0; v < evolving_; ++v) sum += abs(Pack::load(line[v]));
    }
    for (unsigned lanes = bits(lanes_below(around.end[0] - i) & !(sum <= 0.0)); lanes != 0; lanes &= lanes - 1) {
      const Index column = i + std::countr_zero(lanes);
      occupy(cells.with(0, column - spread(task), column + spread(task) + 1).within(cells));
    }
  }
}

/// Adds boxes that hold the occupied ones among some patches, and returns their work. That is one box, unless the
/// two halves are cheaper apart.
Index Occupancy::cover(const Box& patches) {
  Box bounds{patches.end, patches.begin};
  Index count = 0;
  patches.for_each_cell([&](const Cell& patch) {
    if (!at(patch).is_occupied) return;
    ++count;
    for (int axis = 0; axis < max_dimensions; ++axis) {
      bounds.begin[axis] = std::min(bounds.begin[axis], patch[axis]);
      bounds.end[axis] = std::max(bounds.end[axis], patch[axis] + 1);
    }
  });
  if (count == 0) return 0;
  if (count < bounds.count()) {
    const int axis = bounds.size()[0] > bounds.size()[1] ? 0 : 1;
    const Index middle = bounds.begin[axis] + bounds.size()[axis] / 2;
    const std::size_t before = boxes_.size();
    Index work = cover(bounds.with(axis, bounds.begin[axis], middle));
    work += cover(bounds.with(axis, middle, bounds.end[axis]));
    if (work < work_in(bounds)) return work;
    boxes_.resize(before);
  }
  boxes_.push_back(bounds);
  return work_in(bounds);
}

}  // namespace mdflux
