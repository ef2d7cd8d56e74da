#include <iomanip>
#include <numbers>

#include "physics/water/water.hpp"
#include "settings/settings.hpp"
#include "setup/lookups.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux {
namespace {

constexpr double metres_per_degree = 111195.0;  // On a sphere of the Earth's mean radius.

/// No real ground averages this slope, and in degrees one of 5 cm per km does.
constexpr double incredible_slope = 5.0;

/// A model problem's bed may be far steeper, but hardly this steep. In degrees, it is 9 m per km.
constexpr double incredible_slope_of_model = 1000.0;

Place place_in(const Domain& domain, const Cell& sample, Index samples) {
  Place place{};
  for (int axis = 0; axis < domain.dimensions; ++axis)
    place[axis] = domain.axes[axis].place(static_cast<double>(sample[axis]) + 0.5, samples);
  return place;
}

/// Between samples that are spread over the domain.
double mean_slope(const Problem& problem, int axis) {
  constexpr Index samples = 32;
  const auto bed = [&](const Cell& sample) {
    return problem.coefficients(place_in(problem.domain, sample, samples))[problem.model->variables()];
  };
  double rises = 0.0;
  double runs = 0.0;
  const Box all{{}, {samples, problem.domain.dimensions > 1 ? samples : 1, 1}};
  all.with(axis, 1, samples).for_each_cell([&](const Cell& sample) {
    try {
      rises += abs(bed(sample) - bed(moved(sample, axis, -1)));
      runs += problem.domain.axes[axis].length() / samples;
    } catch (const Error&) {
      return;  // The run reports a hole in the bed if it meets one.
    }
  });
  return runs > 0.0 ? rises / runs : 0.0;
}

/// Whether a unit of the domain is about one of the table's argument.
bool is_unconverted(const Lookup& lookup, const Domain& domain, const PerAxis& cell_size, int axis) {
  const Place centre = place_in(domain, {}, 1);
  Place beside = centre;
  beside[axis] += 0.01 * domain.axes[axis].length();
  const double rate =
      abs(lookup.at(beside, cell_size) - lookup.at(centre, cell_size)) / (beside[axis] - centre[axis]);
  return rate > 0.5 && rate < 2.0;
}

bool fits_on_earth(const TableAxis& axis, double most) {
  return axis.points[0] >= -most && axis.points.back() <= most;
}

bool is_named_for_degrees(const TableAxis& axis) {
  const std::string name = bare_name(axis.name);
  const bool is_named = (name.starts_with("lon") || name.starts_with("lat")) && direction_named(name);
  return axis.is_in_degrees.value_or(is_named || lower_case(axis.name).find("deg") != std::string::npos) &&
         fits_on_earth(axis, 361.0);
}

bool may_be_a_map(const TableData& data) {
  return data.axes.size() > 1 && fits_on_earth(data.axes[0], 361.0) && fits_on_earth(data.axes[1], 91.0);
}

bool has_origin(const TableAxis& axis) {
  return axis.lower <= axis.points[1] - axis.points[0] && axis.upper >= 0.0;
}

/// The spacings of the common elevation models, which are no round numbers in metres.
bool is_spaced_in_arc_seconds(const TableAxis& axis) {
  const double seconds =
      3600.0 * (axis.points.back() - axis.points[0]) / static_cast<double>(axis.points.size() - 1);
  constexpr std::array spacings{1.0 / 9.0, 1.0 / 3.0, 1.0,  1.5,  2.0,   3.0,   3.75, 6.0,
                                7.5,       15.0,      30.0, 60.0, 120.0, 150.0, 300.0};
  return std::ranges::any_of(spacings, [&](double usual) { return abs(seconds - usual) < 1e-3 * usual; });
}

/// Why an argument of the bed's table is taken to be in degrees. Empty if it is not.
std::string sign_of_degrees(const TableData& data, int argument, const std::function<double()>& find_slope) {
  const TableAxis& coordinate = data.axes[argument];
  if (is_named_for_degrees(coordinate)) return concat("has ", coordinate.name, " in degrees");
  if (data.system.is_geographic) return "is in degrees";
  if (!may_be_a_map(data)) return "";
  // A flume or a model problem has its origin in the table, and a map seldom has. So that takes stronger signs.
  const bool may_be_a_model = has_origin(data.axes[0]) && has_origin(data.axes[1]);
  const bool has_arc_spacing = is_spaced_in_arc_seconds(coordinate);
  if (has_arc_spacing && !may_be_a_model) return "seems to be in degrees, since it is spaced in seconds of arc";
  const double slope = find_slope();
  return slope > (may_be_a_model && !has_arc_spacing ? incredible_slope_of_model : incredible_slope)
             ? concat("seems to be in degrees, since the bed has a mean slope of ", std::setprecision(3), slope)
             : "";
}

std::string advice_for(const TableFile& file) {
  const TableData& data = file.table->data();
  if (data.axes.size() != 2) return "convert them to metres";
  const TableAxis& latitude = data.axes[1];
  const double along_x =
      metres_per_degree * std::cos(0.5 * (latitude.lower + latitude.upper) * std::numbers::pi / 180.0);
  return concat("project it with gdalwarp, or give -domain in metres from its corner and call ",
                file.option.substr(table_option.prefix().size()), "(", std::setprecision(10), data.axes[0].lower,
                " + x/", std::round(along_x), ", ", latitude.lower, " + y/", metres_per_degree, ")");
}

/// The same for a raster, in a few of its rows. Gaps are passed over.
double mean_slope_along_x(const TableData& data) {
  const std::vector<double>& x = data.axes[0].points;
  const std::size_t rows = data.axes[1].points.size();
  const std::size_t step = x.size() / 32 + 1;
  double rises = 0.0;
  double runs = 0.0;
  for (std::size_t row = 0; row < rows; row += rows / 32 + 1) {
    for (std::size_t i = step; i < x.size(); i += step) {
      const double rise = abs(data.value(row * x.size() + i) - data.value(row * x.size() + i - step));
      if (!std::isnan(rise)) std::tie(rises, runs) = std::pair(rises + rise, runs + (x[i] - x[i - step]));
    }
  }
  return runs > 0.0 ? rises / runs : 0.0;
}

/// The EPSG code of the zone of UTM that holds a place.
int utm_zone_at(double longitude, bool is_south) {
  return (is_south ? 32701 : 32601) + static_cast<int>(std::fmod(longitude + 540.0, 360.0) / 6.0);
}

/// The EPSG code of a projected system without its heights, or a word that stands for it.
std::string code_of(const CoordinateSystem& system) {
  constexpr std::uint16_t projected_key = 3072, user_defined = 32767;
  for (std::size_t k = 4; k + 3 < system.keys.size(); k += 4) {
    if (system.keys[k] == projected_key && system.keys[k + 3] != user_defined)
      return std::to_string(system.keys[k + 3]);
  }
  return "CODE_OF_ITS_PROJECTION";
}

}  // namespace

void check_units_of_terrain(const std::string& label, const std::string& path, const TableData& data) {
  const CoordinateSystem& system = data.system;
  const auto warp = [&](const std::string& systems) {
    return concat("gdalwarp ", systems, " -r bilinear -dstnodata -9999 '", path, "' metres.tif");
  };
  const auto middle = [&](int axis) { return 0.5 * (data.axes[axis].lower + data.axes[axis].upper); };
  const auto to_zone_at = [&](double longitude) {
    return concat("-t_srs EPSG:", utm_zone_at(longitude, middle(1) < 0.0));
  };
  const bool is_known = !system.keys.empty();
  for (int argument = 0; argument < 2 && (system.is_geographic || !is_known); ++argument) {
    const std::string sign = sign_of_degrees(data, argument, [&] { return mean_slope_along_x(data); });
    if (sign.empty()) continue;
    refuse(label, ": the raster ", sign, ", but water needs metres. Reproject it with: ",
           warp((is_known ? "" : "-s_srs EPSG:4326 ") + to_zone_at(middle(0))));
  }
  const std::string from_feet = "gdal_translate -ot Float32 -scale 0 1 0 0.3048";
  if (abs(system.unit - 1.0) > 1e-3) {
    refuse(label, ": the raster's coordinates are in units of ", std::setprecision(4), system.unit,
           " m, but water needs metres. If its heights are in feet, first convert them with ", from_feet,
           ". Reproject it to zone NN of UTM with: ", warp("-t_srs EPSG:326NN"));
  }
  if (system.has_values_in_feet) {
    refuse(label, ": the raster's heights are in feet. Convert them with: ", from_feet,
           is_known ? " -a_srs EPSG:" + code_of(system) : "", " '", path, "' metres.tif");
  }
  constexpr double radius = 6378137.0;
  if (const double stretch = std::cosh(middle(1) / radius); system.is_web_mercator && stretch > 1.01) {
    refuse(label, ": the raster is in Web Mercator, which makes lengths there ", std::setprecision(3), stretch,
           " times too long. Reproject it with: ", warp(to_zone_at(middle(0) / radius * 180.0 / std::numbers::pi)));
  }
}

void warn_of_degrees(const Settings& settings) {
  const Problem& problem = settings.problem();
  const std::vector<TableFile>& files = settings.files.tables;
  const PerAxis cell_size = problem.domain.cell_size(settings.cases.back().mesh.cells);
  if (!problem.coefficient_formula || world::rank() != 0) return;
  for (const Lookup& lookup : lookups_in({*problem.coefficient_formula})) {
    const auto file =
        std::ranges::find_if(files, [&](const TableFile& one) { return one.table.get() == lookup.table; });
    for (int axis = 0;
         file != files.end() && file->option != terrain_option.name && axis < problem.domain.dimensions; ++axis) {
      if (!is_unconverted(lookup, problem.domain, cell_size, axis)) continue;
      const std::string sign =
          sign_of_degrees(file->table->data(), lookup.argument, [&] { return mean_slope(problem, axis); });
      if (sign.empty()) continue;
      return world::warn(concat("-", file->option, " ", in_quotes(file->path), " ", sign,
                                ", but the run takes its coordinates for lengths; ", advice_for(*file)));
    }
  }
}

}  // namespace mdflux
