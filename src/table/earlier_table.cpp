#include "table/earlier_table.hpp"

namespace mdflux {
namespace {

/// Without the earlier size, each shorter table is tried until this many values have been summed.
constexpr std::size_t most_values_tried = 200'000'000;

TableData shortened(const TableData& data, std::size_t axis, std::size_t length) {
  const TableAxis& whole = data.axes[axis];
  const double last = whole.points[length - 1];
  TableData part = data.on_points(axis, {whole.points.data(), whole.points.data() + length});
  part.axes[axis].upper = whole.upper == whole.points.back() ? last : last + 0.5 * (whole.points[length] - last);
  return part;
}

}  // namespace

bool is_extension(const TableData& data, std::size_t axis, const TableStamp& stamp) {
  const std::size_t points = data.axes[axis].points.size();
  const std::size_t values_per_point = data.values.size() / points;
  for (std::size_t length = points - 1, tried = 0; length >= 2 && tried < most_values_tried; --length) {
    if (stamp.size != 0 && stamp.size != length * values_per_point) continue;
    if (shortened(data, axis, length).checksum() == stamp.checksum) return true;
    tried += length * (values_per_point + 1);
  }
  return false;
}

}  // namespace mdflux
