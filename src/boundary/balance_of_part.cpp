#include "boundary/balance_of_part.hpp"

namespace mdflux {

void BalanceOfPart::continue_mirror(const Column& column, std::span<ColumnPoint> ghosts) const {
  std::vector<ColumnPoint> parts(ghosts.begin(), ghosts.end());
  for (ColumnPoint& point : parts) point.q = part(point.q);
  of_part_->continue_mirror(column, parts);
  for (std::size_t k = 0; k < parts.size(); ++k) ghosts[k].q = changed(ghosts[k].q, parts[k].q);
}

void BalanceOfPart::measure_far_field(const Column& column, const InitialColumn& initial, FarField& far) const {
  const auto parts = [&](ColumnExtent extent) {
    std::vector<ColumnPoint> points = initial(extent);
    for (ColumnPoint& point : points) point.q = part(point.q);
    return points;
  };
  const Point state = std::exchange(far.state, part(far.state));
  of_part_->measure_far_field(column, parts, far);
  far.state = state;
}

Point BalanceOfPart::with_incoming_waves(const Column& column, const FarField& far, const Point& edge) const {
  const Point of_part = of_part_->with_incoming_waves(column, part_of(far), part(edge));
  return edge[0] > 0.0 ? changed(edge, of_part) : whole(of_part, far.state);
}

void BalanceOfPart::continue_from(const Column& column, const FarField& far, const Point& edge,
                                  std::span<ColumnPoint> points) const {
  of_part_->continue_from(column, part_of(far), part(edge), points);
  for (ColumnPoint& point : points) point.q = changed(edge, point.q);
}

FarField BalanceOfPart::part_of(FarField far) const {
  far.state = part(far.state);
  return far;
}

Point BalanceOfPart::changed(const Point& q, const Point& of_part) const {
  return of_part == part(q) ? q : whole(of_part, q);
}

}  // namespace mdflux
