#include "solver/stage_runner.hpp"

#include "setup/projection.hpp"
#include "setup/scales.hpp"
#include "solver/ranges.hpp"
#include "support/error.hpp"
#include "support/world.hpp"

namespace mdflux {

StageRunner::StageRunner(const Problem& problem, Discretization& system)
    : given_(problem.given),
      places_(system.places()),
      model_(system.model()),
      scheme_(system.scheme()),
      grid_(system.grid()),
      layout_(system.layout()),
      forcing_(system.forcing()),
      arrays_(system.arrays()),
      solids_(system.solids()),
      has_prescribed_side_(problem.has_prescribed_side()),
      diffuses_(problem.diffuses()),
      tally_(scheme_, model_.variables()),
      speed_(arrays_.count()) {
  const std::optional<int> unscaled = arrays_.unscaled();
  const Block coefficients = unscaled ? arrays_[*unscaled] : Block{};
  measured_ = set_initial_data(problem, grid_, layout_, arrays_[0], coefficients);
  if (solids_ != nullptr) solids_->filler = fill_solid_cells(model_, grid_, layout_, arrays_[0], coefficients);
  ranges_ = ranges_of_passengers(problem, grid_, arrays_[0]);
  if (unscaled) arrays_.start_ghosts(*unscaled, true, scheme_.halo_width())();
  show_solution_to_sides();
  fill_prescribed_ghosts(0);
  if (!problem.is_changed) world::together([&] { forcing_.check(arrays_[0]); });
  std::vector<double> numbers = as_maxima(merged(measured_, seen_, layout_.variables), layout_.variables);
  world::take_max(numbers);
  measured_ = from_maxima(numbers, layout_.variables);
  make_kernel();

  const TrialOutcome start = inspect_solution(0.0, "the initial data", !problem.is_changed);
  initial_speed_ = start.peak_speed;
  initial_crossing_rate_ = start.crossing_rate;
  initial_diffusivity_ = start.diffusivity;
}

TrialOutcome StageRunner::inspect_solution(double time, const std::string& name, bool with_diffusivity) {
  preview_sides(time);
  StageTask limiting = inspection_of(0);
  supply_ghosts(limiting, 0, true, scheme_.longest_reach());
  arrays_.boundaries().end_start();
  produce(limiting, 0);
  TrialOutcome outcome = end_trial(false);
  if (outcome.failed) {
    trial_.throw_complaint();
    refuse(name, ", projected onto this grid, are not valid ", trial_.describe_failure(model_, grid_),
           "; use -positivity true or -dg_limiter moment");
  }
  if (diffuses_ && with_diffusivity) {
    trial_.add(evaluate_flux(outcome.peak_speed, time, {}));
    outcome.diffusivity = end_trial(false).diffusivity;
    trial_.throw_complaint();
  }
  arrays_.halo().reset_traffic();
  return outcome;
}

void StageRunner::widen_ranges(std::span<const double> bounds) {
  if (bounds.size() != 2 * ranges_.size() || bounds.empty()) return;
  for (std::size_t k = 0; k < ranges_.size(); ++k) {
    ranges_[k].lowest = std::min(ranges_[k].lowest, -bounds[2 * k]);
    ranges_[k].highest = std::max(ranges_[k].highest, bounds[2 * k + 1]);
  }
  make_kernel();
}

void StageRunner::use_scales(const Scales& measured) {
  if (as_maxima(measured, layout_.variables) == as_maxima(measured_, layout_.variables)) return;
  measured_ = measured;
  make_kernel();
}

void StageRunner::make_kernel() {
  Scales scales = completed(model_, measured_);
  scales.has_source = forcing_.source() != nullptr;
  scales.passengers = ranges_;
  kernel_.reset();
  kernel_ = model_.kernel(scheme_.space.settings, scales, scheme_.positivity);
}

void StageRunner::preview_sides(double time) {
  begin_trial({}, time, 0.0);
  fill_prescribed_ghosts(0);
}

StageReport StageRunner::evaluate_flux(const PerAxis& speed, double time, const Block& sensed) {
  preview_sides(time);
  StageTask task = inspection_of(0);
  task.derivatives = 1;
  task.output = arrays_[result()];
  task.output_is_state = false;
  task.is_constrained = {};
  task.speed = task.step_speed = speed;
  task.sensed = sensed;
  supply_ghosts(task, 0, true, scheme_.longest_reach());
  return execute(task);
}

void StageRunner::check_tables_reach(double time) {
  preview_sides(time);
  world::together([&] {
    try {
      forcing_.check(arrays_[0]);
    } catch (const OutsideTable&) {
      throw;
    } catch (const Error&) {
      return;  // Anything else may be due to the solution, which will have changed.
    }
  });
}

void StageRunner::begin_trial(const PerAxis& speed, double time, double dt) {
  forcing_.begin_step(time, dt);
  tally_.begin_step(dt);
  dt_ = dt;
  stage_ = 0;
  seen_ = {};
  rate_in_stages_ = 0.0;
  trial_ = Trial(speed);
  speed_[0] = speed;
  ghosts_current_ = false;
  reach_left_ = scheme_.halo_width();
}

void StageRunner::run(const Stage& stage, double /*time*/, double dt) {
  const int number = stage_++;
  forcing_.choose_stage(number);
  const bool deep = scheme_.halo == HaloMode::step;
  const auto flux_sum = [this](const SlopeSum& sum) {
    return FluxSum{sum.weights, sum.carried ? arrays_[*sum.carried] : Block{}};
  };
  StageTask task = task_on(stage.input);
  task.derivatives = stage.derivatives;
  // Later stages read a ghost of their base, so even a stage that only mixes fills those of its input.
  supply_ghosts(task, stage.input, !ghosts_current_,
                scheme_.reach(stage.derivatives > 0 ? stage : scheme_.plan.stages.back()));
  ghosts_current_ = deep || stage.derivatives == 0;
  if (stage.derivatives == 0) return sum_arrays(stage);

  for (const auto& [weight, array] : stage.base) task.base.push_back({weight, arrays_[array]});
  for (const auto& [sum, array] : stage.shares) task.carries.push_back({flux_sum(sum), arrays_[array]});
  task.flux = flux_sum(stage.slope);
  task.output = arrays_[stage.output];
  task.lambda = grid_.per_cell_size({dt, dt, dt});
  task.step_share = stage.step_share;
  task.tally = tally_.for_stage(number);
  task.speed = speed_[deep ? 0 : stage.input];
  if (deep) {
    reach_left_ -= scheme_.reach(stage);
    for (int axis = 0; axis < grid_.dimensions; ++axis) {
      const auto [below, above] = task.has_neighbour[axis];
      task.updated = task.updated.grown_along(axis, below ? reach_left_ : 0, above ? reach_left_ : 0);
    }
  }
  task.follows_stage = follows_stage_;
  produce(task, stage.output);
  follows_stage_ = true;
  if (trial_.stages() < scheme_.plan.evaluations()) prepare_input(stage.output);
}

TrialOutcome StageRunner::end_trial(bool stop_wanted) {
  if (forcing_.complaint()) trial_.complain(forcing_.complaint());
  return trial_.outcome(arrays_.halo(), speed_[result()], stop_wanted,
                        has_prescribed_side_ && outgrows(seen_, measured_, layout_.variables));
}

void StageRunner::accept(Progress& progress) {
  arrays_.make_solution(result());
  tally_.add_to(progress.budget);
  progress.limited += trial_.limited();
  show_solution_to_sides();
}

void StageRunner::show_solution_to_sides() {
  for (const auto& pair : given_) {
    for (const std::optional<GivenState>& side : pair) {
      if (side && side->follow)
        side->follow(places_, arrays_[0], [this](std::span<double> numbers) { arrays_.halo().take_max(numbers); });
    }
  }
}

void StageRunner::adopt(int array) { produce(inspection_of(array), array); }

void StageRunner::differentiate(int array) {
  // The first state of a step is the solution, whose speed all ranks know.
  const bool is_first = trial_.stages() == 0;
  if (!is_first) adopt(array);
  if (!is_first) prepare_input(array);
  StageTask task = task_on(array);
  task.speed = speed_[is_first ? 0 : array];
  task.tally = tally_.for_stage(stage_);
  forcing_.choose_stage(stage_++);
  task.flux.weights[0] = 1.0 / dt_;
  task.lambda = grid_.per_cell_size({dt_, dt_, dt_});
  task.output_is_state = false;
  supply_ghosts(task, array, true, scheme_.halo_width());
  trial_.add(execute(task));
}

StageTask StageRunner::task_on(int array) {
  StageTask task;
  task.input = task.output = arrays_[array];
  task.source = forcing_.source();
  task.diffusivities = forcing_.diffusivities();
  task.solids = solids_;
  task.stiff_factors = forcing_.stiff_factors();
  task.constraints = &arrays_.boundaries();
  task.is_constrained = arrays_.boundaries().constrained();
  if (arrays_.unscaled()) task.coefficients = arrays_[*arrays_.unscaled()];
  task.dt = dt_;
  task.step_speed = speed_[0];
  task.cells_per_length = grid_.per_cell_size({1.0, 1.0, 1.0});
  task.updated = grid_.owned();
  task.owned = grid_.owned().end;
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    task.is_boundary[axis] = {grid_.axes[axis].is_boundary(0), grid_.axes[axis].is_boundary(1)};
    for (const int side : {0, 1})
      task.needs_upwinding[axis][side] =
          task.is_boundary[axis][side] && grid_.axes[axis].interval.needs_upwinding(side);
    task.has_neighbour[axis] = {grid_.axes[axis].has_neighbour(0), grid_.axes[axis].has_neighbour(1)};
  }
  return task;
}

StageTask StageRunner::inspection_of(int array) {
  StageTask task = task_on(array);
  task.derivatives = 0;
  task.base = {{1.0, task.input}};
  return task;
}

void StageRunner::supply_ghosts(StageTask& task, int array, bool exchange, Index reach) {
  auto complete = arrays_.start_ghosts(array, exchange, reach);
  if (exchange && scheme_.overlap && task.derivatives > 0) {
    task.await_ghosts = std::move(complete);
  } else {
    complete();
  }
}

StageReport StageRunner::execute(const StageTask& task) {
  follows_stage_ = false;
  StageReport report;
  kernel_event_.time([&] { report = kernel_->run(task); });
  return report;
}

void StageRunner::produce(const StageTask& task, int array) {
  StageReport report = execute(task);
  report.speed = larger(report.speed, fill_prescribed_ghosts(array));
  trial_.add(report);
  speed_[array] = report.speed;
}

PerAxis StageRunner::fill_prescribed_ghosts(int array) {
  if (!has_prescribed_side_) return {};
  forcing_.choose_stage(stage_);
  Scales seen;
  for (const Box& ghosts : arrays_.boundaries().fill_prescribed(arrays_[array], scheme_.longest_reach())) {
    ghosts.for_each_line([&](const Cell& line) {
      model_.measure(arrays_[array].at(line).from_cell(ghosts.begin[0]), ghosts.size()[0], -Scales::infinity, seen);
    });
  }
  seen_ = merged(seen_, seen, layout_.variables);
  return seen.speeds;
}

void StageRunner::prepare_input(int array) {
  if (scheme_.needs_stage_speeds()) arrays_.halo().take_max(speed_[array]);
  if (!forcing_.may_have_threshold()) return;
  // A stage can cross a threshold of the source, and be thrown back so far that the step's result shows nothing.
  const double largest = std::ranges::max(measured_.waves);
  Point sizes;
  std::ranges::fill(sizes, largest > 0.0 ? largest : 1.0);
  rate_in_stages_ =
      std::max(rate_in_stages_, forcing_.source_rate(arrays_[array], sizes, near_empty_level(model_, measured_)));
}

void StageRunner::sum_arrays(const Stage& stage) {
  follows_stage_ = false;
  PerAxis speed{};
  for (const auto& [weight, array] : stage.base) speed = larger(speed, speed_[array]);
  speed_[stage.output] = speed;
  const Box cells = grid_.owned().grown(grid_.dimensions, scheme_.halo_width());
  const Span span{cells.begin[0], cells.end[0]};
  // A sum would round the equation's coefficients. Those of DG differ from state to state.
  const int summed = layout_.modal ? layout_.rows() : model_.variables();
  std::vector<WeightedRows> parts;
  cells.for_each_line([&](const Cell& line) {
    parts.clear();
    for (const auto& [weight, array] : stage.base) parts.push_back({weight, arrays_[array].at(line)});
    const Rows output = arrays_[stage.output].at(line);
    weighted_sum(parts, summed, span, output);
    copy(parts[0].rows.from_row(summed), layout_.rows() - summed, span, output.from_row(summed));
  });
}

}  // namespace mdflux
