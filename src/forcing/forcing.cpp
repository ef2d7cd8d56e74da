#include "forcing/forcing.hpp"

#include "support/world.hpp"

namespace mdflux {
namespace {

bool drives_momentum(const Problem& problem, int axis) {
  const Description& equation = problem.model->description();
  const std::vector<double>& signs = equation.wall_signs[axis];
  for (int v = 0; !signs.empty() && v < problem.model->variables(); ++v) {
    if (signs[v] < 0.0 && (equation.has_source || (problem.source && !problem.source->is_zero(v)))) return true;
  }
  return false;
}

Field stiff_factors_of(const Problem& problem, const GhostPlaces& places) {
  const Grid& grid = places.grid();
  const Box cells = grid.owned().grown(grid.dimensions, places.width());
  Field field(1, cells);
  cells.for_each_cell([&](const Cell& cell) {
    if (!grid.is_solid(cell))
      *field.block().at(cell)[0] = problem.stiff_factor(places.nearest_centre(places.image_of(cell).centre));
  });
  return field;
}

}  // namespace

Forcing::Forcing(const Problem& problem, const GhostPlaces& places, const Layout& layout, const Tableau& tableau,
                 bool reads_only_traces)
    : model_(*problem.model),
      places_(places),
      reads_only_traces_(reads_only_traces),
      basis_(dg::Basis::create(layout.order, problem.domain.dimensions, layout.variables)),
      stages_(StageTime::of(tableau)) {
  if (problem.diffusivities) diffusivities_.emplace(problem, places, [this] { complain(); });
  if (problem.stiff_factor) world::together([&] { stiff_factors_ = stiff_factors_of(problem, places); });
  if (!problem.has_source()) return;
  GridSource::Axes balanced{};
  for (int axis = 0; axis < problem.domain.dimensions; ++axis) {
    has_force_[axis] = drives_momentum(problem, axis);
    balanced[axis] = balances_walls(axis);
  }
  source_.emplace(problem, places, basis_->node_places(), balanced, [this] { complain(); });
}

void Forcing::begin_step(double time, double dt) {
  time_ = time;
  dt_ = dt;
  complaint_ = nullptr;
  ++steps_begun_;
  choose_stage(0);
}

void Forcing::choose_stage(int number) {
  stage_ = std::min<std::size_t>(number, stages_.size() - 1);
  if (source_) source_->set_time(stage_time(), dt_);
  if (diffusivities_) diffusivities_->set_time(stage_time(), dt_);
}

void Forcing::defer_warning(double time, const std::function<std::string()>& warning) {
  if (time < warning_time_) std::tie(warning_time_, warning_) = std::pair(time, warning());
}

void Forcing::give_deferred_warnings() const {
  const double earliest = -world::max(-warning_time_);
  if (std::isinf(earliest)) return;
  std::string text = warning_;
  world::broadcast(text, static_cast<int>(world::max(warning_time_ == earliest ? world::rank() : 0)));
  world::warn(text);
}

void Forcing::check(const Block& solution) {
  if (complaint_) std::rethrow_exception(complaint_);
  if (source_) snapshot_of(solution).check_source();
}

template <class Result, class Question, class... Arguments>
Result Forcing::ask_source(Result if_unknown, Question question, const Block& solution, Arguments... arguments) {
  try {
    return source_ ? (snapshot_of(solution).*question)(arguments...) : Result{};
  } catch (const Error&) {
    return if_unknown;  // A table need not cover trial states. The step reports any that it really needs.
  }
}

double Forcing::source_rate(const Block& solution, const Point& sizes, double near_empty) {
  return ask_source(0.0, &Snapshot::fastest_rate, solution, sizes, near_empty);
}

double Forcing::step_for_thresholds(const Block& solution, double dt, const Point& sizes, double near_empty) {
  return ask_source(dt, &Snapshot::step_short_of_thresholds, solution, dt, sizes, near_empty);
}

Point Forcing::source_chatter(const Block& solution, double dt) {
  return ask_source(Point{}, &Snapshot::chatter, solution, dt);
}

double Forcing::source_size(const Block& solution) { return ask_source(0.0, &Snapshot::largest_value, solution); }

bool Forcing::source_acts_in(const Block& solution, const Cell& cell) {
  return ask_source(true, &Snapshot::acts_in, solution, cell);
}

Snapshot Forcing::snapshot_of(const Block& solution) {
  return {source_->at_points(), model_, places_, *basis_, solution, time_};
}

void Forcing::complain() {
  if (!complaint_) complaint_ = std::current_exception();
}

}  // namespace mdflux
