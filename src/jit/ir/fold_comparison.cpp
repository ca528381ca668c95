// CHIP-8 has no "less than". Programs subtract and then test VF, so most comparisons reach us as a test
// of another comparison's result. These rules unwrap them, which usually leaves the flag unused.
#include <bit>
#include <utility>

#include "jit/ir/fold.hpp"
#include "jit/ir/range.hpp"

namespace hot8::jit::ir {
namespace {

bool rewriteTo(Inst& inst, Cond cond, Value a, Value b) {
  inst.cond = cond;
  inst.args[0] = a;
  inst.args[1] = b;
  return true;
}

/// A test of a Set or Select whose two possible values give opposite answers repeats that one's test.
bool lookThroughChoice(Inst& inst) {
  const Inst& choice = *inst.args[0];
  if (choice.op != Op::Set && choice.op != Op::Select) return false;
  const bool isSet = choice.op == Op::Set;
  const Range& other = inst.args[1]->range;
  const std::optional<bool> ifTrue =
      decide(inst.cond, isSet ? Range{1, 1, 1} : resolve(choice.args[2])->range, other);
  const std::optional<bool> ifFalse =
      decide(inst.cond, isSet ? Range{0, 0, 0} : resolve(choice.args[3])->range, other);
  if (!ifTrue || !ifFalse || *ifTrue == *ifFalse) return false;
  return rewriteTo(inst, *ifTrue ? choice.cond : negate(choice.cond), choice.args[0], choice.args[1]);
}

/// Applies one rule, and returns whether it found any.
bool rewriteOnce(Function& function, Inst& inst) {
  Value a = inst.args[0];
  Value b = inst.args[1];
  if (a->isConst() && !b->isConst()) return rewriteTo(inst, mirror(inst.cond), b, a);
  if (!b->isConst()) return false;
  if (lookThroughChoice(inst)) return true;

  const bool isEquality = inst.cond == Cond::Eq || inst.cond == Cond::Ne;
  if (isEquality && b->imm == 1 && a->range.max == 1) {
    return rewriteTo(inst, negate(inst.cond), a, function.constant(0));
  }
  if (isEquality && b->imm == 0 && a->op == Op::And) {
    return rewriteTo(inst, inst.cond == Cond::Ne ? Cond::Test : Cond::NoTest, a->args[0], a->args[1]);
  }
  if (isEquality && b->imm == 0 && (a->op == Op::Sub || a->op == Op::Xor)) {
    return rewriteTo(inst, inst.cond, a->args[0], a->args[1]);
  }
  const bool isTest = inst.cond == Cond::Test || inst.cond == Cond::NoTest;
  if (isTest && a->op == Op::Shr && a->args[1]->isConst()) {
    return rewriteTo(inst, inst.cond, a->args[0],
                     function.constant(evaluate(Op::Shl, b->imm, a->args[1]->imm)));
  }
  return false;
}

}  // namespace

std::optional<bool> foldComparison(Function& function, Inst& inst) {
  do {
    inst.resolveArgs();
    if (const std::optional<bool> outcome = decide(inst.cond, inst.args[0]->range, inst.args[1]->range)) {
      return outcome;
    }
    if (inst.args[0] == inst.args[1] && inst.cond < Cond::Test) {
      return decide(inst.cond, Range{0, 0, 0}, Range{0, 0, 0});
    }
  } while (rewriteOnce(function, inst));
  return std::nullopt;
}

}  // namespace hot8::jit::ir
