// "Is x between 90 and 166?" takes a guest two tests, with a way out after each. The first is often as good
// as a coin toss, although the answer to both seldom changes. Since x - low wraps around below the range, one
// unsigned comparison tests both ends. What still depends on the first test, usually just the budget, is
// selected.
#include <algorithm>

#include "jit/ir/builder.hpp"
#include "jit/ir/graph.hpp"
#include "jit/passes/branch_costs.hpp"
#include "jit/passes/passes.hpp"

namespace hot8::jit::passes {
namespace {

using namespace ir;

struct Bounds {
  uint64_t low = 0;
  uint64_t high = ~uint64_t{0};
};

/// The values that send a branch on an unsigned comparison with a constant to one of its successors.
std::optional<Bounds> boundsFor(const Block& block, size_t successor) {
  const Inst& branch = *block.terminator();
  if (branch.op != Op::Branch || !branch.args[1]->isConst()) return std::nullopt;
  const uint64_t limit = branch.args[1]->imm;
  if (limit == 0 || limit == ~uint64_t{0}) return std::nullopt;
  switch (successor == 0 ? branch.cond : negate(branch.cond)) {
    case Cond::Lt: return Bounds{.high = limit - 1};
    case Cond::Le: return Bounds{.high = limit};
    case Cond::Gt: return Bounds{.low = limit + 1};
    case Cond::Ge: return Bounds{.low = limit};
    default: return std::nullopt;
  }
}

/// Whether a block could run on any path, and is short enough to.
bool onlyComputes(const Block* block) {
  constexpr size_t kLongest = 6;
  return block->insts.size() <= kLongest && std::all_of(block->insts.begin(), block->insts.end() - 1,
                                                        [](Value inst) { return inst->has(kPure); });
}

/// `first` leads to `early` or `second`, and that to `late` or `inside`. `early` and `late` meet again.
struct RangeTest {
  Block* first;
  Block* early;
  Block* second;
  Block* late;
  Block* inside;
  Bounds bounds;
};

std::optional<RangeTest> findRangeTest(Block* first, size_t toSecond, size_t toInside) {
  const std::optional<Bounds> one = boundsFor(*first, toSecond);
  if (!one) return std::nullopt;
  Block* second = first->succs[toSecond];
  const std::optional<Bounds> other = boundsFor(*second, toInside);
  if (!other || first->terminator()->args[0] != second->terminator()->args[0]) return std::nullopt;

  const RangeTest test{first,
                       first->succs[1 - toSecond],
                       second,
                       second->succs[1 - toInside],
                       second->succs[toInside],
                       {std::max(one->low, other->low), std::min(one->high, other->high)}};
  const auto jumps = [](const Block* block) {
    return block->terminator()->op == Op::Jump && onlyComputes(block);
  };
  if (test.bounds.low > test.bounds.high || !onlyComputes(second) || !jumps(test.early) ||
      !jumps(test.late) || test.early->succs[0] != test.late->succs[0]) {
    return std::nullopt;
  }
  // A select here needs a comparison of its own, and lies on the usual path.
  constexpr float kSelectCost = 24;
  const std::optional<float> selects = selectsNeeded(*test.early, *test.late);
  const float share = test.early->frequency / std::max(test.early->frequency + second->frequency, 1e-9F);
  if (!selects || *selects * kSelectCost >= branchCost(*first, share)) return std::nullopt;
  return test;
}

void mergeRangeTest(Builder& build, const RangeTest& test) {
  const Inst& firstBranch = *test.first->terminator();
  const Comparison wentEarly =
      test.first->succs[0] == test.early ? Comparison::of(firstBranch) : !Comparison::of(firstBranch);
  const auto takeOver = [&](const Block* from) {
    for (Value inst : std::span(from->insts).first(from->insts.size() - 1)) build.keep(inst);
  };
  build.setGuestAddress(firstBranch.guestAddress);
  test.first->insts.pop_back();
  test.first->succs.clear();
  test.first->missRate = test.second->missRate;
  test.inside->preds.clear();
  test.late->preds.clear();
  build.moveTo(test.first);
  takeOver(test.second);
  Value offset = build.sub(firstBranch.args[0], test.bounds.low);
  build.branch({Cond::Le, offset, test.bounds.high - test.bounds.low}, test.inside, test.late);

  Block* join = test.late->succs[0];
  Value jump = test.late->terminator();
  test.late->insts.pop_back();
  test.late->frequency += test.early->frequency;
  build.moveTo(test.late);
  takeOver(test.early);
  for (Value phi : join->phis) {
    Value& value = phi->args[join->predIndex(test.late)];
    if (Value ifEarly = phi->args[join->predIndex(test.early)]; ifEarly != value) {
      value = build.select(wentEarly, ifEarly, value);
    }
  }
  build.keep(jump);
  removePred(join, test.early);
  test.early->succs.clear();
  test.second->succs.clear();
}

}  // namespace

void mergeRangeTests(ir::Function& function, const PassContext& /*context*/) {
  Builder build(function, Builder::Mode::Literal);
  bool changed = false;
  for (Block* block : function.blocks) {
    for (size_t shape = 0; shape < 4 && block->succs.size() == 2; ++shape) {
      if (const std::optional<RangeTest> test = findRangeTest(block, shape / 2, shape % 2)) {
        mergeRangeTest(build, *test);
        changed = true;
        break;
      }
    }
  }
  if (changed) tidy(function);
}

}  // namespace hot8::jit::passes
