#include "setup/lookups.hpp"

#include "formula/program.hpp"
#include "support/error.hpp"

namespace mdflux {

double Lookup::at(const Place& place, const PerAxis& cell_size) const {
  try {
    return (varies_with & formula::variables_bit) == 0 ? value({place, cell_size}) : std::nan("");
  } catch (const Error&) {
    return std::nan("");
  }
}

std::vector<Lookup> lookups_in(const std::vector<Formula>& formulas) {
  std::vector<Lookup> lookups;
  for (const Formula& whole : formulas) {
    const formula::Program& program = whole.program();
    std::vector<bool> has_time(program.nodes().size());
    for (const formula::Node& node : program.nodes()) {
      has_time[node.number] = node.number == formula::time_node ||
                              std::ranges::any_of(node.operands, [&](int k) { return has_time[k]; });
      if (node.op != formula::Op::table || program.role(node.number) == formula::Program::Role::unused) continue;
      for (int argument = 0; argument < node.table->arity(); ++argument) {
        const int operand = node.operands[argument];
        lookups.push_back(
            {node.table, argument, whole.part(operand), has_time[operand], program.nodes()[operand].varies_with});
      }
    }
  }
  return lookups;
}

}  // namespace mdflux
