#include "io/frame_contents.hpp"

#include <algorithm>

#include "problem/representation.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

constexpr int samples_per_cell = 4;  // As in the paper's figures.
constexpr Index exact_points = 2000;

using StateAt = std::function<Point(Rows solution, double time, Index place)>;

double sample_xi(Index place) {
  return (2.0 * static_cast<double>(place % samples_per_cell) + 1.0) / samples_per_cell - 1.0;
}

class Builder {
 public:
  explicit Builder(const Model& model) : model_(model) {}

  std::size_t add_axis(Axis axis) {
    contents.axes.push_back(std::move(axis));
    return contents.axes.size() - 1;
  }

  void add_conserved(const std::string& group, std::size_t axis, const StateAt& state, int v) {
    contents.series.push_back(
        {group + model_.description().conserved_names[v],
         {axis},
         [=](Rows solution, double time, Index place, int) { return state(solution, time, place)[v]; }});
  }

  /// Those that are not also conserved. A vacuum has no velocity, which is written as zero.
  void add_primitives(const std::string& group, std::size_t axis, const StateAt& state) {
    const Description& about = model_.description();
    for (int v = 0; v < model_.variables(); ++v) {
      if (std::count(about.conserved_names.begin(), about.conserved_names.end(), about.primitive_names[v]) > 0) {
        continue;
      }
      contents.series.push_back({group + about.primitive_names[v],
                                 {axis},
                                 [=, &model = model_](Rows solution, double time, Index place, int) {
                                   const Point q = state(solution, time, place);
                                   return q == Point{} ? 0.0 : model.to_primitive(q)[v];
                                 }});
    }
  }

  FrameContents contents;

 private:
  const Model& model_;
};

}  // namespace

FrameContents frame_contents(const Model& model, const ExactSolution* exact, const Grid& grid,
                             const Layout& layout) {
  Builder builder(model);
  const auto x = builder.add_axis({"x", grid.cells, grid.first, grid.owned, [=](Index i) { return grid.x(i); }});
  const StateAt cell = [=](Rows solution, double, Index i) { return point_at(solution, layout, i); };
  for (int v = 0; v < layout.variables; ++v) builder.add_conserved("fields/", x, cell, v);
  builder.add_primitives("primitive/", x, cell);

  if (layout.modal) {
    const auto mode = builder.add_axis({"mode", layout.modes, 0, world::rank() == 0 ? layout.modes : 0,
                                        [](Index k) { return static_cast<double>(k); }});
    const auto fine = builder.add_axis({"x_sample", samples_per_cell * grid.cells, samples_per_cell * grid.first,
                                        samples_per_cell * grid.owned,
                                        [=](Index p) { return grid.x(p / samples_per_cell, sample_xi(p)); }});
    const StateAt sample = [=](Rows solution, double, Index p) {
      return evaluate(solution, layout, p / samples_per_cell, sample_xi(p));
    };
    for (int v = 0; v < layout.variables; ++v) {
      builder.contents.series.push_back(
          {"modes/" + model.description().conserved_names[v],
           {x, mode},
           [=](Rows solution, double, Index i, int k) { return solution[k * layout.variables + v][i]; }});
      builder.add_conserved("samples/", fine, sample, v);
    }
    builder.add_primitives("samples/", fine, sample);
  }

  if (exact != nullptr) {
    const Grid points(grid.domain, exact_points, world::rank(), world::ranks());
    const auto fine = builder.add_axis(
        {"x_exact", points.cells, points.first, points.owned, [=](Index i) { return points.x(i); }});
    const StateAt state = [=](Rows, double time, Index i) { return exact->at(points.x(i), time); };
    for (int v = 0; v < layout.variables; ++v) {
      if (exact->known[v]) builder.add_conserved("exact/", fine, state, v);
    }
    if (std::count(exact->known.begin(), exact->known.end(), false) == 0) {
      builder.add_primitives("exact/", fine, state);
    }
  }
  return builder.contents;
}

}  // namespace mdflux
