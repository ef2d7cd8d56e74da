#include "problem/problem.hpp"

#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux {

std::string describe_state(const Model& model, const Point& q) {
  const Point primitive = model.to_primitive(q);
  std::vector<std::string> parts = model.description().primitive_names;
  for (int v = 0; v < model.variables(); ++v) parts[v] += concat(" = ", primitive[v]);
  return joined(parts);
}

}  // namespace mdflux
