// Sinking: move each pure instruction down to the least frequent block that still comes before all its
// uses. A flag that is read only after a loop is then computed only after the loop.
#include <algorithm>

#include "jit/ir/builder.hpp"
#include "jit/ir/graph.hpp"
#include "jit/passes/passes.hpp"

namespace hot8::jit::passes {
namespace {

/// A collision test that has left a loop needs the row as it was before the last draw, so the loop would have
/// to keep two versions of every row. Drawing once more gets the old one back from the new.
void recoverOldRows(ir::Function& function) {
  std::vector<ir::Value> drawn(function.valueCount());  // By phi: the first Xor of it.
  ir::Builder build(function, ir::Builder::Mode::Literal);
  for (ir::Block* block : function.blocks) {
    build.rebuild(block, [&](ir::Value inst) {
      if (inst->args.size() < 2 || inst->args[0]->op != ir::Op::Phi) return build.keep(inst);
      ir::Value& after = drawn[inst->args[0]->id];
      if (after == nullptr) {
        if (inst->op == ir::Op::Xor) after = inst;
      } else if (inst->args[1] == after->args[1] && block->frequency * 2 < after->block->frequency &&
                 dominates(after->block, block)) {
        inst->args[0] = build.binary(ir::Op::Xor, inst->args[0]->type, after, after->args[1]);
      }
      return build.keep(inst);
    });
  }
}

}  // namespace

void sink(ir::Function& function, const PassContext& /*context*/) {
  // Moving keeps the arguments alive for longer, so the gain must be clear.
  constexpr float kWorthwhile = 0.9F;

  std::vector<ir::Block*> latest(function.valueCount());  // By value: the block that dominates all its uses.
  const auto noteUse = [&](ir::Value value, ir::Block* block) {
    if (!value->has(ir::kPure)) return;
    ir::Block*& known = latest[value->id];
    known = known == nullptr ? block : commonDominator(known, block);
  };
  for (ir::Block* block : function.blocks) {
    for (ir::Value phi : block->phis) {
      for (size_t pred = 0; pred < phi->args.size(); ++pred) noteUse(phi->args[pred], block->preds[pred]);
    }
  }

  // Going backwards, every user has found its place before its arguments look for theirs.
  for (size_t index = function.blocks.size(); index-- > 0;) {
    ir::Block* home = function.blocks[index];
    for (size_t position = home->insts.size(); position-- > 0;) {
      ir::Value inst = home->insts[position];
      float best = home->frequency * kWorthwhile;
      for (ir::Block* block = latest[inst->id]; block != nullptr && block != home; block = block->dominator) {
        if (block->frequency >= best) continue;
        best = block->frequency * kWorthwhile;
        inst->block = block;
      }
      if (inst->block != home) inst->block->insts.insert(inst->block->insts.begin(), inst);
      for (ir::Value arg : inst->args) noteUse(arg, inst->block);
    }
    std::erase_if(home->insts, [&](ir::Value inst) { return inst->block != home; });
  }
  recoverOldRows(function);
}

}  // namespace hot8::jit::passes
