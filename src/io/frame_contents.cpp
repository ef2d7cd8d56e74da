#include "io/frame_contents.hpp"

#include <algorithm>

#include "support/world.hpp"

namespace mdflux {
namespace {

constexpr int samples_per_cell = 4;  // As in the paper's figures.
constexpr Index exact_points = 2000;

double sample_xi(Index sample) {
  return (2.0 * static_cast<double>(sample % samples_per_cell) + 1.0) / samples_per_cell - 1.0;
}

/// The conserved variables come first. The coefficients are there even if they are not chosen.
std::vector<Measure> measures_of(const Quantities& quantities, const std::vector<Measure>& chosen) {
  const Model& model = quantities.model();
  std::vector<Measure> all = chosen;
  for (int k = 0; const std::string& name : quantities.names()) {
    const bool is_coefficient = model.variables() <= k && k < model.description().size();
    if (chosen.empty() || (is_coefficient && std::ranges::count(chosen, name, &Measure::name) == 0))
      all.push_back({name, k});
    ++k;
  }
  if (chosen.empty()) std::ranges::copy(quantities.derived(), std::back_inserter(all));
  std::stable_partition(all.begin(), all.end(),
                        [&](const Measure& one) { return !one.formula && one.quantity < model.variables(); });
  return all;
}

std::string path_of(const Coefficient& coefficient) {
  return coefficient.dataset != nullptr ? coefficient.dataset : concat("coefficients/", coefficient.name);
}

std::vector<std::string> cell_axes(const Subarray& box) {
  return {axis_names.rend() - box.dimensions, axis_names.rend()};
}

class FrameBuilder {
 public:
  FrameBuilder(const Quantities& quantities, const std::vector<Measure>& chosen, const Grid& grid,
               const SolutionView& solution)
      : contents{solution, {}, {}},
        quantities_(quantities),
        measures_(measures_of(quantities, chosen)),
        meter_(std::make_shared<Meter>(quantities, grid, solution.layout)),
        grid_(grid),
        box_(solution.box) {}

  void add_cells(Sampler& sampler) {
    for (int axis = 0; axis < box_.dimensions; ++axis) add_grid_axis(axis);
    for (const Measure& measure : measures_) {
      const auto fill = [measure, meter = meter_, solution = contents.solution](Index row, double time,
                                                                                std::span<double> values) {
        std::ranges::fill(values, 0.0);
        meter->for_each_stretch(solution.box.indices(row), [&](const Cell& first, Index count) {
          meter->take_cells(solution.row(row).from_cell(first[0]), first, count);
          std::ranges::copy(meter->values(measure, time), &values[first[0]]);
        });
      };
      if (measure.needs_grid()) {
        add_stored(measure, sampler);
      } else if (is_in_state(measure) && !is_conserved(measure)) {
        const Model& model = quantities_.model();
        const Coefficient& coefficient = model.description().coefficients[measure.quantity - model.variables()];
        contents.constants.push_back({path_of(coefficient), cell_axes(box_), box_, fill});
      } else {
        const char* group = measure.formula ? "derived/" : is_conserved(measure) ? "fields/" : "primitive/";
        contents.series.push_back({group + measure.name, cell_axes(box_), box_, fill});
      }
    }
  }

  void add_solid() {
    const auto fill = [&grid = grid_, box = box_](Index row, double, std::span<double> values) {
      for (Index i = 0; double& value : values) value = grid.is_solid(box.indices(row, i++)) ? 1.0 : 0.0;
    };
    contents.constants.push_back({"solid", cell_axes(box_), box_, fill});
  }

  /// A coefficient's modes belong to a frame, since the scheme may scale them together with the variables'.
  void add_modes() {
    if (!is_conserved(measures_.front())) return;
    const int modes = contents.solution.layout.modes;
    contents.axes.push_back(
        {"mode", {modes, 0, world::rank() == 0 ? modes : 0}, [](Index k) { return static_cast<double>(k); }});
    auto axes = cell_axes(box_);
    axes.emplace_back("mode");
    for (const Measure& measure : measures_) {
      const auto fill = [v = measure.quantity, modes, &grid = grid_, solution = contents.solution](
                            Index row, double, std::span<double> values) {
        const Rows cells = solution.row(row);
        for (Index i = 0; i < solution.box.along[0].count; ++i) {
          const bool is_solid = grid.is_solid(solution.box.indices(row, i));
          for (int k = 0; k < modes; ++k)
            values[i * modes + k] = is_solid ? 0.0 : cells[k * solution.layout.variables + v][i];
        }
      };
      if (is_in_state(measure)) contents.series.push_back({"modes/" + measure.name, axes, box_, fill, modes});
    }
  }

  void add_samples() {
    const Extent x = box_.along[0];
    const Extent fine{samples_per_cell * x.size, samples_per_cell * x.first, samples_per_cell * x.count};
    const Interval& interval = grid_.axes[0].interval;
    const double dx = (interval.place(1.0, 1) - interval.place(0.0, 1)) / static_cast<double>(x.size);
    contents.axes.push_back({"x_sample", fine, [dx, centre = coordinates(0, x.size, 0.5)](Index p) {
                               return centre(p / samples_per_cell) + 0.5 * dx * sample_xi(p);
                             }});
    for (const Measure& measure : measures_) {
      const auto fill = [measure, meter = meter_, solution = contents.solution](Index, double time,
                                                                                std::span<double> values) {
        meter->for_each_stretch({}, [&](const Cell& first, Index count) {
          for (int sample = 0; sample < samples_per_cell; ++sample) {
            meter->take_polynomials(solution.row(0).from_cell(first[0]), first, count, {sample_xi(sample)});
            for (Index i = first[0]; const double value : meter->values(measure, time))
              values[samples_per_cell * i++ + sample] = value;
          }
        });
      };
      if (!measure.needs_grid())
        contents.series.push_back({"samples/" + measure.name, {"x_sample"}, {1, {fine}}, fill});
    }
  }

  void add_exact(const ExactSolution& exact) {
    const Index first = exact_points * world::rank() / world::ranks();
    const Extent fine{exact_points, first, exact_points * (world::rank() + 1) / world::ranks() - first};
    const auto x = coordinates(0, exact_points, 0.5);
    contents.axes.push_back({"x_exact", fine, x});
    const bool is_whole = std::count(exact.known.begin(), exact.known.end(), false) == 0;
    for (const Measure& measure : measures_) {
      const auto fill = [&exact, x, first, measure, quantities = quantities_](Index, double time,
                                                                              std::span<double> values) {
        for (Index i = first; double& value : values) {
          const Place place{x(i++)};
          value = measure.of(quantities.at(exact.at(place, time)), place, time);
        }
      };
      const bool is_probed = std::ranges::count(quantities_.probed(), measure.name, &Measure::name) > 0;
      if (is_conserved(measure) ? exact.known[measure.quantity] : is_whole && is_probed)
        contents.series.push_back({"exact/" + measure.name, {"x_exact"}, {1, {fine}}, fill});
    }
  }

  FrameContents contents;

 private:
  /// The ranks evaluate such a measure together, so it is stored until the frame is written.
  void add_stored(const Measure& measure, Sampler& sampler) {
    std::shared_ptr<Field> field;
    world::together([&] { field = std::make_shared<Field>(1, grid_.owned()); });
    const auto fill = [field, box = box_](Index row, double, std::span<double> values) {
      std::copy_n(field->block().at(box.indices(row))[0], values.size(), values.begin());
    };
    const auto prepare = [field, measure, &sampler, solution = contents.solution](double time) {
      sampler.for_each_stretch(measure, solution.values(), time,
                               [&](const Cell& first, std::span<const double> values) {
                                 std::ranges::copy(values, field->block().at(first)[0]);
                               });
    };
    contents.series.push_back({"derived/" + measure.name, cell_axes(box_), box_, fill, 0, prepare});
  }

  [[nodiscard]] bool is_in_state(const Measure& measure) const {
    return !measure.formula && measure.quantity < contents.solution.layout.variables;
  }

  [[nodiscard]] bool is_conserved(const Measure& measure) const {
    return !measure.formula && measure.quantity < quantities_.model().variables();
  }

  /// The coordinates along an axis that is cut into `cells`: of the faces if `offset` is 0, of the centres if 0.5.
  [[nodiscard]] std::function<double(Index)> coordinates(int axis, Index cells, double offset) const {
    return [=, interval = grid_.axes[axis].interval](Index i) {
      return interval.place(static_cast<double>(i) + offset, cells);
    };
  }

  /// Of the ranks that share a stretch of the axis, the one that is first along the other axes writes it.
  void add_grid_axis(int axis) {
    const bool writes = box_.along[(axis + 1) % 3].first == 0 && box_.along[(axis + 2) % 3].first == 0;
    const Extent x = box_.along[axis];
    contents.axes.push_back(
        {axis_names[axis], {x.size, x.first, writes ? x.count : 0}, coordinates(axis, x.size, 0.5)});
    if (box_.dimensions == 1) return;
    const Index faces = x.count + (x.first + x.count == x.size ? 1 : 0);
    contents.axes.push_back(
        {faces_name(axis), {x.size + 1, x.first, writes ? faces : 0}, coordinates(axis, x.size, 0.0)});
  }

  const Quantities& quantities_;
  std::vector<Measure> measures_;
  std::shared_ptr<Meter> meter_;
  const Grid& grid_;
  Subarray box_;
};

[[noreturn]] void refuse_value(const FrameContents& contents, const Series& series, double time, Index row,
                               Index i) {
  const Subarray& box = series.box;
  std::string place;
  for (int a = 0; a < box.dimensions; ++a) {
    const Coordinates& axis =
        *std::ranges::find(contents.axes, series.axes[box.dimensions - 1 - a], &Coordinates::name);
    place += concat(axis_names[a], " = ", axis.coordinate(box.along[a].first + box.indices(row, i)[a]), ", ");
  }
  const bool is_formula = series.path.starts_with("exact/") || series.path.starts_with("derived/");
  throw Error(is_formula ? Status::bad_input : Status::solution_failed,
              concat(series.path, " is not finite at ", place, "t = ", time, ", so that frame is not written"));
}

}  // namespace

hdf5::Shape Series::shape() const {
  hdf5::Shape whole = hdf5::shape_of(box);
  if (modes > 0) whole.push_back(modes);
  return whole;
}

hdf5::Slab Series::slab(const Subarray& part) const {
  hdf5::Slab slab = hdf5::slab_of(part);
  if (modes > 0) {
    slab.start.push_back(0);
    slab.count.push_back(modes);
  }
  return slab;
}

void FrameContents::evaluate(const Series& one, double time, Index row, std::span<double> values) const {
  one.fill(row, time, values);
  const auto bad = std::ranges::find_if(values, [](double value) { return !std::isfinite(value); });
  if (bad != values.end()) refuse_value(*this, one, time, row, (bad - values.begin()) / one.depth());
}

FrameContents frame_contents(const Quantities& quantities, const std::vector<Measure>& chosen,
                             const ExactSolution* exact, const Grid& grid, const SolutionView& solution,
                             Sampler& sampler) {
  FrameBuilder builder(quantities, chosen, grid, solution);
  builder.add_cells(sampler);
  if (grid.solid) builder.add_solid();
  if (solution.layout.modal) builder.add_modes();
  if (solution.box.dimensions == 1) {
    if (solution.layout.modal) builder.add_samples();
    if (exact != nullptr) builder.add_exact(*exact);
  }
  return builder.contents;
}

void add_maps(const Maps& maps, const std::vector<std::string>& names, FrameContents& contents) {
  const SolutionView& solution = contents.solution;
  for (int map = 0; map < std::ssize(names); ++map) {
    const auto fill = [&maps, map, solution](Index row, double, std::span<double> values) {
      maps.read(map, solution.row(row), solution.box.indices(row), values);
    };
    contents.series.push_back({concat("maps/", names[map]), cell_axes(solution.box), solution.box, fill});
  }
}

void add_means(const TimeMeans& means, FrameContents& contents) {
  const Subarray& box = contents.solution.box;
  for (int mean = 0; mean < std::ssize(means.measures()); ++mean) {
    const auto fill = [&means, mean, box](Index row, double, std::span<double> values) {
      means.read(mean, box.indices(row), values);
    };
    contents.series.push_back({"means/" + means.measures()[mean].name, cell_axes(box), box, fill});
  }
}

}  // namespace mdflux
