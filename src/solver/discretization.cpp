#include "solver/discretization.hpp"

#include "problem/representation.hpp"
#include "support/error.hpp"
#include "support/world.hpp"

namespace mdflux {

Discretization::Discretization(const Problem& problem, const Scheme& scheme, const Grid& grid)
    : model_(problem.model),
      scheme_(scheme),
      grid_(grid),
      layout_(scheme.layout(model_->variables())),
      result_(scheme.uses_petsc_integrator() ? 1 : scheme.plan.result()),
      halo_(grid, layout_.rows(), scheme.halo_width()) {
  const int arrays = scheme.uses_petsc_integrator() ? 2 : scheme.plan.arrays;
  world::together([&] {
    for (int k = 0; k < arrays; ++k) fields_.emplace_back(layout_.rows(), grid.owned, scheme.halo_width());
  });
  speed_.resize(arrays);
  inflow_.resize(arrays);

  const Scales scales = set_initial_data(problem, grid, layout_, solution());
  boundaries_.emplace(grid, layout_, model_->description().wall_signs, solution());
  kernel_ = model_->kernel(scheme.space, scales, scheme.positivity);

  StageTask limiting = inspection_of(0);
  supply_ghosts(limiting, true, scheme.halo_width());
  note(execute(limiting));
  initial_speed_ = world::max(peak_speed_);
  if (world::any(failure_.has_value())) {
    refuse("the initial data, projected onto this grid, are not valid ", describe_failure(),
           "; use -positivity true or -dg_limiter moment");
  }
  halo_.reset_traffic();
}

void Discretization::begin_trial(double speed) {
  speed_[0] = peak_speed_ = speed;
  stages_done_ = 0;
  ghosts_current_ = false;
  reach_left_ = scheme_.halo_width();
  limited_ = 0;
  failure_.reset();
}

void Discretization::run(const Stage& stage, double /*time*/, double dt) {
  const bool deep = scheme_.halo == HaloMode::step;
  const auto flux_sum = [this](const SlopeSum& sum) {
    return FluxSum{sum.weights, sum.carried ? fields_[*sum.carried].rows() : Rows{}};
  };
  Point inflow{};
  for (const auto& [weight, array] : stage.base) inflow = inflow + weight * inflow_[array];

  StageTask task = task_on(stage.input);
  task.derivatives = stage.derivatives;
  // Later stages read a ghost of their base, so even a stage that only mixes fills those of its input.
  supply_ghosts(task, !ghosts_current_,
                stage.derivatives > 0 ? scheme_.reach(stage) : scheme_.reach(scheme_.plan.stages.back()));
  ghosts_current_ = deep || stage.derivatives == 0;
  if (stage.derivatives == 0) {
    mix(stage);
    inflow_[stage.output] = inflow;
    return;
  }

  for (const auto& [weight, array] : stage.base) task.base.push_back({weight, fields_[array].rows()});
  for (const auto& [sum, array] : stage.shares) task.carries.push_back({flux_sum(sum), fields_[array].rows()});
  task.flux = flux_sum(stage.slope);
  task.output = fields_[stage.output].rows();
  task.lambda = dt / grid_.dx();
  task.fraction = stage.fraction;
  task.speed = speed_[deep ? 0 : stage.input];
  if (deep) {
    reach_left_ -= scheme_.reach(stage);
    if (!grid_.at_left_end()) task.begin -= reach_left_;
    if (!grid_.at_right_end()) task.end += reach_left_;
  }
  const StageReport report = execute(task);
  note(report);
  inflow_[stage.output] = inflow + inflow_of(report, task.lambda);
  speed_[stage.output] = report.speed;
  if (scheme_.needs_stage_speeds() && stages_done_ < scheme_.plan.evaluations()) {
    halo_.take_max({&speed_[stage.output], 1});
  }
}

Verdict Discretization::end_trial(bool stop_wanted) {
  std::array values{speed_[result_], peak_speed_, failure_ ? 1.0 : 0.0, stop_wanted ? 1.0 : 0.0};
  halo_.take_max(values);
  return {values[0], values[1], values[2] > 0.0, values[3] > 0.0};
}

void Discretization::accept(Progress& progress) {
  std::swap(fields_[0], fields_[result_]);
  progress.inflow = progress.inflow + inflow_[result_];
  progress.limited += limited_;
}

std::string Discretization::describe_failure() const {
  // The earliest stage, since later ones only spread its damage, and then the lowest rank.
  const int ranks = world::ranks();
  const auto first =
      -world::max(failure_ ? -(failure_->stage * ranks + world::rank()) : std::numeric_limits<int>::min());
  const int reporter = static_cast<int>(std::fmod(first, ranks));
  std::string text;
  if (world::rank() == reporter && failure_) {
    const auto& [cell, state] = failure_->where;
    const std::string defect = model_->defect(state);
    text = concat("at x = ", grid_.x(cell), " (cell ", grid_.first + cell,
                  "): ", defect.empty() ? "the solution has blown up" : defect, " (",
                  describe_state(*model_, state), ")");
  }
  world::broadcast(text, reporter);
  return text;
}

Point Discretization::differentiate_workspace() {
  StageTask task = task_on(result_);
  task.speed = speed_[0];
  if (stages_done_ > 0) {
    const StageReport state = execute(inspection_of(result_));
    note(state);
    task.speed = state.speed;
    if (scheme_.needs_stage_speeds()) halo_.take_max({&task.speed, 1});
  }
  ++stages_done_;
  task.flux.weights[0] = 1.0;
  task.lambda = 1.0 / grid_.dx();
  task.output_is_state = false;
  supply_ghosts(task, true, scheme_.halo_width());
  return inflow_of(execute(task), task.lambda);
}

void Discretization::finish_workspace(const Point& inflow) {
  const StageReport report = execute(inspection_of(result_));
  note(report);
  speed_[result_] = report.speed;
  inflow_[result_] = inflow;
}

StageTask Discretization::task_on(int array) {
  StageTask task;
  task.input = task.output = fields_[array].rows();
  task.end = task.owned = grid_.owned;
  return task;
}

StageTask Discretization::inspection_of(int array) {
  StageTask task = task_on(array);
  task.derivatives = 0;
  task.base = {{1.0, task.input}};
  return task;
}

void Discretization::supply_ghosts(StageTask& task, bool exchange, Index reach) {
  if (exchange) halo_.start(task.input);
  const auto complete = [this, exchange, reach, field = task.input] {
    if (exchange) halo_.finish(field);
    boundaries_->fill(field, reach);
  };
  if (exchange && scheme_.overlap && task.derivatives > 0) {
    task.await_ghosts = complete;
  } else {
    complete();
  }
}

StageReport Discretization::execute(const StageTask& task) {
  StageReport report;
  kernel_event_.time([&] { report = kernel_->run(task); });
  return report;
}

void Discretization::note(const StageReport& report) {
  peak_speed_ = std::max(peak_speed_, report.speed);
  limited_ += report.limited;
  if (report.bad && !failure_) failure_ = Failure{stages_done_, *report.bad};
  ++stages_done_;
}

void Discretization::mix(const Stage& stage) {
  std::vector<WeightedRows> parts;
  double speed = 0.0;
  for (const auto& [weight, array] : stage.base) {
    parts.push_back({weight, fields_[array].rows()});
    speed = std::max(speed, speed_[array]);
  }
  weighted_sum(parts, layout_.rows(), -scheme_.halo_width(), grid_.owned + scheme_.halo_width(),
               fields_[stage.output].rows());
  speed_[stage.output] = speed;
}

Point Discretization::inflow_of(const StageReport& report, double lambda) const {
  return lambda * ((grid_.at_left_end() ? report.left_flux : Point{}) -
                   (grid_.at_right_end() ? report.right_flux : Point{}));
}

}  // namespace mdflux
