#include "formula/program.hpp"

#include <algorithm>
#include <utility>

namespace mdflux::formula {
namespace {

enum class Need { never, in_a_branch, always };

std::vector<Need> needs_of(const std::vector<Node>& nodes, const std::vector<int>& results) {
  std::vector<Need> needs(nodes.size(), Need::never);
  for (const int result : results) needs[result] = Need::always;
  for (std::size_t number = nodes.size(); number-- > 0;) {
    const Node& node = nodes[number];
    for (int k = 0; k < 3; ++k) {
      const Need most = node.op == Op::choose && k > 0 ? Need::in_a_branch : Need::always;
      Need& need = needs[node.operands[k]];
      need = std::max(need, std::min(needs[number], most));
    }
  }
  return needs;
}

}  // namespace

Program::Program(std::vector<Node> nodes, std::vector<int> results)
    : nodes_(std::move(nodes)),
      results_(std::move(results)),
      roles_(nodes_.size(), Role::unused),
      known_(nodes_.size(), ~Points{0}) {
  const std::vector<Need> needs = needs_of(nodes_, results_);
  for (const Node& node : nodes_) {
    if (needs[node.number] == Need::never) continue;
    const bool waits = std::ranges::any_of(node.operands, [&](int k) { return roles_[k] == Role::deferred; });
    if (node.op == Op::constant || node.op == Op::input) {
      roles_[node.number] = Role::leaf;
    } else if (needs[node.number] == Need::in_a_branch && (waits || node.is_costly())) {
      roles_[node.number] = Role::deferred;
      deferred_.push_back(node.number);
    } else {
      roles_[node.number] = Role::step;
      steps_.push_back({node, waits});
    }
  }
  waiting_.resize(deferred_.size());
}

}  // namespace mdflux::formula
