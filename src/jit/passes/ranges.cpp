// Ranges: find the smallest and largest number that each value can be, around loops too. A single walk has
// to assume the worst of a phi, since it has not yet seen the back edge. This pass assumes the best, and
// walks again until nothing widens. The next simplify then drops the masks and checks that cannot matter.
#include "jit/ir/graph.hpp"
#include "jit/ir/range.hpp"
#include "jit/passes/passes.hpp"

namespace hot8::jit::passes {

void propagateRanges(ir::Function& function, const PassContext& /*context*/) {
  // A counter would widen by one step a walk, so a phi that keeps changing is given up on.
  constexpr uint8_t kPatience = 3;
  std::vector<uint8_t> updates(function.valueCount());

  const auto updatePhi = [&](ir::Value phi) {
    uint8_t& count = updates[phi->id];
    std::optional<ir::Range> range = count > 0 ? std::optional(phi->range) : std::nullopt;
    for (ir::Value arg : phi->args) {
      if (arg->isConst() || updates[arg->id] > 0) range = range ? unite(*range, arg->range) : arg->range;
    }
    const ir::Range widest = ir::Range::of(phi->type);
    if (!range || phi->type == ir::Type::Vec || range->max > widest.max) range = widest;
    if (count > 0 && *range == phi->range) return false;
    const bool givesUp = count >= kPatience && isLoopHeader(phi->block);
    phi->range = givesUp ? widest : *range;
    if (count < kPatience) ++count;
    return true;
  };

  for (bool changed = true; changed;) {
    changed = false;
    for (ir::Block* block : function.blocks) {
      for (ir::Value phi : block->phis) changed |= updatePhi(phi);
      for (ir::Value inst : block->insts) {
        inst->range = inferRange(*inst);
        updates[inst->id] = 1;
      }
    }
  }

  for (ir::Block* block : function.blocks) {
    for (ir::Value phi : block->phis) {
      if (phi->range.min == phi->range.max) phi->replacement = function.constant(phi->range.min);
    }
  }
  tidy(function);
}

}  // namespace hot8::jit::passes
