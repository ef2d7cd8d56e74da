#include "forcing/feedback.hpp"

#include <numeric>

#include "formula/program.hpp"

namespace mdflux {
namespace {

/// Whether the source of one conserved variable uses another. A primitive variable counts as using them all.
bool drives(const Problem& problem, int cause, int effect) {
  const Formula component = problem.source->part(problem.source->program().results()[effect]);
  const formula::Program& program = component.program();
  return std::ranges::any_of(program.nodes(), [&](const formula::Node& node) {
    return program.uses(node) && node.op == formula::Op::input && node.uses_variables() &&
           (node.variable == cause || node.variable >= problem.model->description().size());
  });
}

}  // namespace

std::vector<int> variables_with_feedback(const Problem& problem) {
  std::vector<int> left(problem.model->variables());
  std::iota(left.begin(), left.end(), 0);
  if (problem.model->description().has_source) return left;
  std::vector<std::vector<bool>> links(left.size());  // By cause and effect.
  for (const int cause : left) {
    for (const int effect : left) links[cause].push_back(problem.source && drives(problem, cause, effect));
  }
  const auto is_in_no_loop = [&](int v) {
    return std::ranges::none_of(left, [&](int cause) -> bool { return links[cause][v]; }) ||
           std::ranges::none_of(left, [&](int effect) -> bool { return links[v][effect]; });
  };
  for (auto loose = std::ranges::find_if(left, is_in_no_loop); loose != left.end();
       loose = std::ranges::find_if(left, is_in_no_loop))
    left.erase(loose);
  return left;
}

}  // namespace mdflux
