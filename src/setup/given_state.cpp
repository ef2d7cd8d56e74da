#include "setup/given_state.hpp"

namespace mdflux {

std::optional<Point> GivenState::state_with(const Model& model, const Point& given, const Point& inside) const {
  const int variables = model.variables();
  Point primitive = is_whole() ? given : model.to_primitive(inside);
  for (int v = 0; v < model.description().size(); ++v) {
    if (v < variables ? entries[v] == Entry::primitive : entries[0] != Entry::open) primitive[v] = given[v];
  }
  // A conserved variable decides the primitive one in its place, as hu decides u.
  Point q = model.to_conserved(primitive);
  for (int v = 0; v < variables; ++v) {
    if (entries[v] != Entry::conserved) continue;
    q[v] = given[v];
    primitive[v] = model.to_primitive(q)[v];
    q = model.to_conserved(primitive);
  }
  for (int v = 0; v < variables; ++v) {
    if (entries[v] != Entry::conserved) continue;
    if (abs(q[v] - given[v]) > 1e-6 * abs(given[v])) return std::nullopt;
    q[v] = given[v];
  }
  return q;
}

Point GivenState::with_open_passengers(Point q, const Point& inside) const {
  for (std::size_t v = entries.size() - passengers; v < entries.size(); ++v) {
    if (entries[v] == Entry::open) q[v] = inside[0] > 0.0 ? q[0] * (inside[v] / inside[0]) : 0.0;
  }
  return q;
}

}  // namespace mdflux
