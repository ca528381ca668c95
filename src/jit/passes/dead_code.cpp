// Dead code: keep what has an effect and whatever that needs, and drop the rest. Most of what goes is VF,
// which nearly every arithmetic opcode writes and few programs read.
#include <utility>

#include "jit/passes/passes.hpp"

namespace hot8::jit::passes {

void removeDeadCode(ir::Function& function, const PassContext& /*context*/) {
  std::vector<uint8_t> needed(function.valueCount());
  std::vector<ir::Value> pending;
  const auto need = [&](ir::Value value) {
    if (std::exchange(needed[value->id], 1) == 0 && !value->args.empty()) pending.push_back(value);
  };

  for (ir::Block* block : function.blocks) {
    for (ir::Value inst : block->insts) {
      if (inst->has(ir::kWrites | ir::kExits | ir::kTerminates)) need(inst);
    }
  }
  while (!pending.empty()) {
    ir::Value user = pending.back();
    pending.pop_back();
    for (ir::Value arg : user->args) need(arg);
  }

  const auto isDead = [&](ir::Value value) { return needed[value->id] == 0; };
  for (ir::Block* block : function.blocks) {
    std::erase_if(block->phis, isDead);
    std::erase_if(block->insts, isDead);
  }
}

}  // namespace hot8::jit::passes
