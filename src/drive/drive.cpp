#include "drive/drive.hpp"

#include "support/world.hpp"

namespace mdflux {

Drive::Drive(const Problem& problem, const GhostPlaces& places, const Layout& layout, const Tableau& tableau,
             Index halo_width)
    : model_(*problem.model),
      places_(places),
      layout_(layout),
      basis_(dg::Basis::create(layout.order, problem.domain.dimensions, layout.variables)),
      stages_(StageTime::of(tableau)) {
  if (problem.has_source()) source_.emplace(problem, places, basis_->node_places(), [this] { complain(); });
  const Grid& grid = places.grid();
  world::together([&] {
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      for (int side = 0; side < 2; ++side) {
        if (!problem.given[axis][side] || !grid.axes[axis].is_boundary(side)) continue;
        const Index first = side == 0 ? -halo_width : grid.axes[axis].owned;
        const Box ghosts = grid.owned().grown(grid.dimensions, halo_width).with(axis, first, first + halo_width);
        continues_coefficients_[axis][side] =
            problem.coefficients && problem.given[axis][side]->entries[0] == GivenState::Entry::open;
        sides_[axis][side].emplace(model_, *problem.given[axis][side], places, *basis_, ghosts);
      }
    }
  });
}

void Drive::begin_step(double time, double dt) {
  time_ = time;
  dt_ = dt;
  complaint_ = nullptr;
  for (auto& pair : sides_) {
    for (auto& side : pair) {
      if (side) side->begin_step(time, dt);
    }
  }
  choose_stage(0);
}

void Drive::choose_stage(int number) {
  stage_ = std::min<std::size_t>(number, stages_.size() - 1);
  if (source_) source_->set_time(time_ + stages_[stage_].share_of_step() * dt_, dt_);
}

void Drive::fill(const Block& field, const Box& ghosts, int axis, int side) {
  try {
    if (continues_coefficients_[axis][side]) continue_coefficients(field, ghosts, axis, side);
    if (!complaint_) sides_[axis][side]->fill(field, ghosts, stages_[stage_]);
  } catch (const Error&) {
    complain();
  }
}

void Drive::continue_coefficients(const Block& field, const Box& ghosts, int axis, int side) const {
  const Index outward = side == 0 ? -1 : 1;
  const Index edge = side == 0 ? 0 : places_.grid().axes[axis].owned - 1;
  const Index slope_row = layout_.variables * Cell{1, layout_.order, Index{layout_.order} * layout_.order}[axis];
  ghosts.for_each_cell([&](const Cell& cell) {
    const Index distance = outward * (cell[axis] - edge);
    const auto inward = [&](Index cells) {
      return point_at(field.at(moved(cell, axis, -outward * cells)), layout_, 0);
    };
    const Point slope = model_.slope_beyond(inward(distance) - inward(distance + 1));
    for (int v = model_.variables(); v < layout_.variables; ++v) {
      *field.at(cell)[v] += static_cast<double>(distance) * slope[v];
      if (layout_.order > 1)
        *field.at(cell)[slope_row + v] = static_cast<double>(outward) * slope[v] / std::sqrt(12.0);
    }
  });
}

void Drive::check(const Block& solution) {
  if (complaint_) std::rethrow_exception(complaint_);
  if (source_) check_source(source_->at_points(), snapshot_of(solution));
}

double Drive::source_rate(const Block& solution, const Point& sizes) {
  try {
    return source_ ? fastest_rate(source_->at_points(), snapshot_of(solution), sizes) : 0.0;
  } catch (const Error&) {
    return 0.0;  // The next step will meet it too, if it matters.
  }
}

Point Drive::source_chatter(const Block& solution, double dt) {
  try {
    return source_ ? chatter_of(source_->at_points(), snapshot_of(solution), dt) : Point{};
  } catch (const Error&) {
    return {};  // A table need not reach the states that were tried.
  }
}

double Drive::source_size(const Block& solution) {
  try {
    return source_ ? largest_value(source_->at_points(), snapshot_of(solution)) : 0.0;
  } catch (const Error&) {
    return 0.0;
  }
}

bool Drive::source_acts_in(const Block& solution, const Cell& cell) {
  try {
    return source_ && acts_in(source_->at_points(), snapshot_of(solution), cell);
  } catch (const Error&) {
    return true;
  }
}

Snapshot Drive::snapshot_of(const Block& solution) const {
  return {model_, places_, solution, time_, basis_->node_places()[0]};
}

void Drive::complain() {
  if (!complaint_) complaint_ = std::current_exception();
}

}  // namespace mdflux
