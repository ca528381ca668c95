// Every loop has an exit for when the budget runs out, and an exit stores all registers. That alone would
// keep every flag and temporary alive through the loop. But if the next few instructions overwrite a
// register before anything reads it, and are certain to run, the exit may leave it stale: nobody can tell.
// They are certain to run because a region keeps kBudgetReserve instructions in hand, and because the search
// stops at anything that could end the run or change the code.
#include <algorithm>

#include "jit/find/plan.hpp"
#include "jit/find/register_use.hpp"

namespace hot8::jit {

void findDeadRegisters(Plan& plan) {
  std::vector<RegisterUse> uses;
  for (const Node& node : plan.nodes) {
    const bool isBarrier = isStore(node.instruction.op) || node.patched != 0 || plan.endsFrame(node) ||
                           node.edges.back().computed || node.edges.front().pushed != 0;
    uses.push_back(isBarrier ? RegisterUse{kAllRegisters, 0}
                             : registerUse(node.instruction, plan.config.quirks));
  }
  // After round N, a register is dead at a node if every path overwrites it within N instructions.
  std::vector<RegisterSet> before(plan.nodes.size());
  for (int round = 0; round < kBudgetReserve; ++round) {
    for (size_t index = 0; index < plan.nodes.size(); ++index) {
      RegisterSet deadAfter = kAllRegisters;
      for (const Edge& edge : plan.nodes[index].edges)
        deadAfter &= edge.node != Edge::kLeaves ? before[edge.node] : 0;
      plan.nodes[index].dead = (deadAfter | uses[index].writes) & ~uses[index].reads;
    }
    std::transform(plan.nodes.begin(), plan.nodes.end(), before.begin(),
                   [](const Node& node) { return node.dead; });
  }
}

}  // namespace hot8::jit
