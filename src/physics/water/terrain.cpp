// -terrain takes the grid, the bed and the outline of a flood from a raster.
#include "physics/water/water.hpp"
#include "settings/domain.hpp"
#include "settings/mesh.hpp"
#include "settings/settings.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

/// The raster, with its gaps filled near their edges. A cell that has data at its centre may need the bed anywhere
/// within it.
class Ground final : public LinearTable {
 public:
  using LinearTable::LinearTable;

  /// Whether the raster's cell at a place has data. Beyond the raster none has.
  [[nodiscard]] bool has_data(const Place& place) const {
    std::array<Index, 2> cell{};
    for (int axis = 0; axis < 2; ++axis) {
      const std::vector<double>& centres = data().axes[axis].points;
      const auto last = static_cast<double>(centres.size() - 1);
      const double position = (place[axis] - centres[0]) / (centres.back() - centres[0]) * last;
      if (position < -0.51 || position > last + 0.51) return false;
      cell[axis] = std::lround(std::clamp(position, 0.0, last));
    }
    return !std::isnan(listed(cell[0], cell[1]));
  }

 private:
  /// A gap takes the mean of the nearest ring of cells that has any data.
  [[nodiscard]] double value(std::size_t index) const override {
    constexpr Index furthest = 64;
    const Index columns = std::ssize(data().axes[0].points);
    const auto [row, column] = std::div(static_cast<Index>(index), columns);
    for (Index ring = 0; ring <= furthest; ++ring) {
      double sum = 0.0;
      double count = 0.0;
      for (Index j = -ring; j <= ring; ++j) {
        for (Index i = -ring; i <= ring; i += std::abs(j) == ring ? 1 : 2 * ring) {
          if (const double one = listed(column + i, row + j); !std::isnan(one))
            std::tie(sum, count) = std::pair(sum + one, count + 1.0);
        }
      }
      if (count > 0.0) return sum / count;
    }
    return missing_value;
  }

  [[nodiscard]] double listed(Index column, Index row) const {
    const Index columns = std::ssize(data().axes[0].points);
    const bool is_inside = Span{0, columns}.has(column) && Span{0, std::ssize(data().axes[1].points)}.has(row);
    return is_inside ? data().value(row * columns + column) : missing_value;
  }
};

double spacing_of(const TableAxis& axis) {
  return (axis.points.back() - axis.points[0]) / static_cast<double>(axis.points.size() - 1);
}

void check_is_raster(const Options& options, TableData& data) {
  if (data.axes.size() != 2) options.reject(terrain_option, "it must be a raster, with rows and columns");
  for (TableAxis& axis : data.axes) {
    const double spacing = spacing_of(axis);
    const auto is_uneven = [&](double a, double b) { return abs(b - a - spacing) > 0.02 * spacing; };
    if (std::ranges::adjacent_find(axis.points, is_uneven) != axis.points.end())
      options.reject(terrain_option,
                     concat("its ", axis.name, " is not evenly spaced; use -table_NAME and -bathymetry"));
    axis.extend_to_cell_edges();
  }
}

/// A -domain of the user's cuts out a part, with cells of the raster's size.
void add_grid(Options& options, const TableData& data) {
  const Option domain = domain_options()[0];
  std::vector<std::string> ends;
  for (const TableAxis& axis : data.axes) ends.insert(ends.end(), {exact_text(axis.lower), exact_text(axis.upper)});
  options.add({{domain.name, joined(ends, ","), ""}}, Layer::problem);
  if (read_dimensions(options) != 2)
    options.reject(domain, "-terrain has two dimensions, so it needs four numbers");
  const std::vector<double> wanted = options.numbers(domain);
  const std::vector<Option> mesh = mesh_options();
  if (options.top_layer({mesh[0], mesh[3], convergence_option}) != Layer::none) return;
  for (std::size_t axis = 0; axis < 2; ++axis) {
    const double cells = std::round((wanted[2 * axis + 1] - wanted[2 * axis]) / spacing_of(data.axes[axis]));
    options.add({{mesh[axis].name, exact_text(std::max(cells, 1.0)), ""}}, Layer::problem);
  }
}

}  // namespace

Site read_terrain(Options& options) {
  if (options.has(problem_option()))
    options.reject(terrain_option, "it is a problem in itself; leave out -problem");
  const Option equation{"equation", "", "", ""};
  if (options.has(equation) && lower_case(options.peek(equation)) != ShallowWater<2>::name)
    options.reject(terrain_option, "it belongs to -equation shallow_water, and not to " + options.peek(equation));
  options.text(terrain_option);
  Site site{"terrain"};
  TableData data = load_table(options, terrain_option, LargeText::stays_in_file, site.file);
  check_is_raster(options, data);
  if (std::ranges::all_of(data.values, [](double value) { return std::isnan(value); }))
    options.reject(terrain_option, "none of its cells has data");
  world::on_root([&] { check_units_of_terrain(options.label(terrain_option), site.file.path, data); });
  add_grid(options, data);
  options.add({{"equation", ShallowWater<2>::name, ""},
               {"shallow_water_gravity", "9.81", ""},
               {"bathymetry", "terrain(x, y)", ""},
               {"boundary", "wall", ""},
               {"initial_h", "0", ""},
               {"initial_u", "0", ""},
               {"output_maps_film", "0.001", ""}},
              Layer::problem);
  const bool has_gap = std::ranges::any_of(data.values, [](double value) { return std::isnan(value); });
  const auto ground = std::make_shared<Ground>(std::move(data), table_label(options, terrain_option));
  site.file.table = ground;
  if (has_gap) site.outline = [ground](const Place& place) { return ground->has_data(place) ? 1.0 : -1.0; };
  return site;
}

}  // namespace mdflux
