#include "table/coordinate_system.hpp"

#include <filesystem>
#include <fstream>
#include <regex>

#include "support/text.hpp"

namespace mdflux {
namespace {

/// GDAL and ArcGIS take a whole coordinate system from a citation that starts with these words.
CoordinateSystem cited(const std::string& definition) {
  constexpr std::uint16_t model_type = 1024, raster_type = 1025, citation = 3073, in_texts = 34737;
  constexpr std::uint16_t user_defined = 32767, pixel_is_area = 1;
  const std::string text = "ESRI PE String = " + definition + "|";
  const auto length = static_cast<std::uint16_t>(text.size());
  return {
      {1, 1, 0, 3, model_type, 0, 1, user_defined, raster_type, 0, 1, pixel_is_area, citation, in_texts, length, 0},
      {},
      text};
}

}  // namespace

CoordinateSystem coordinate_system_beside(const std::string& grid) {
  std::string text(20'000, '\0');
  std::ifstream file(std::filesystem::path(grid).replace_extension(".prj"));
  if (!file) file.open(std::filesystem::path(grid).replace_extension(".PRJ"));
  text.resize(file.read(text.data(), std::ssize(text)).gcount());
  return coordinate_system_of(text);
}

bool names_feet(const std::string& unit) {
  return std::regex_search(lower_case(unit), std::regex("foot|feet|^(us.)?ft"));
}

CoordinateSystem coordinate_system_of(std::string text) {
  text.erase(text.begin(), std::ranges::find_if(text, [](unsigned char c) { return std::isalpha(c) != 0; }));
  if (text.empty()) return {};

  CoordinateSystem system = cited(text.substr(0, text.find_last_not_of(" \r\n") + 1));
  text = lower_case(text);
  const auto has = [&](const char* pattern) { return std::regex_search(text, std::regex(pattern)); };
  const bool is_projected = has(R"(proj(cs|crs)\s*\[)");
  system.is_geographic = !is_projected && has(R"(geo[gd](cs|crs)\s*\[|projection\s+geographic)");
  system.is_web_mercator = has("web_mercator|pseudo.mercator");
  // The unit of the coordinates comes last, unless one of heights follows.
  const std::string plane = text.substr(0, text.find("vert"));
  const std::regex unit(R"(unit\s*\[\s*"[^"]*"\s*,\s*([0-9.e+-]+))");
  for (std::sregex_iterator found(plane.begin(), plane.end(), unit);
       is_projected && found != std::sregex_iterator(); ++found)
    system.unit = parse_plain_number((*found)[1].str()).value_or(1.0);
  if (has(R"((^|\n)\s*units\s+feet)")) system.unit = 0.3048;
  system.has_values_in_feet = has(R"(zunits\s+feet|vert[^]*unit\s*\[\s*"[^"]*foot)");
  return system;
}

}  // namespace mdflux
