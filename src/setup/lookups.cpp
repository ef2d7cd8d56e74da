#include "setup/lookups.hpp"

#include "formula/program.hpp"

namespace mdflux {

double Lookup::at(const Place& place, const PerAxis& cell_size) const {
  return (varies_with & formula::variables_bit) == 0 ? value.value_or_nan({place, cell_size}) : std::nan("");
}

std::vector<Lookup> lookups_in(const std::vector<Formula>& formulas) {
  std::vector<Lookup> lookups;
  for (const Formula& whole : formulas) {
    const formula::Program& program = whole.program();
    for (const formula::Node& node : program.nodes()) {
      if (node.op != formula::Op::table || !program.uses(node)) continue;
      for (int argument = 0; argument < node.table->arity(); ++argument) {
        const formula::Node& operand = program.nodes()[node.operands[argument]];
        lookups.push_back(
            {node.table, argument, whole.part(operand.number), operand.uses_time, operand.varies_with});
      }
    }
  }
  return lookups;
}

}  // namespace mdflux
