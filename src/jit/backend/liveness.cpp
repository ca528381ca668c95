#include "jit/backend/liveness.hpp"

#include <algorithm>
#include <bit>

namespace hot8::jit {
namespace {

/// A set of values, by id.
class ValueSet {
 public:
  explicit ValueSet(const ir::Function& function)
      : words_((function.valueCount() + 63) / 64, function.arena()) {}

  /// Returns whether it is new.
  bool insert(unsigned id) {
    const bool absent = (words_[id / 64] >> id % 64 & 1) == 0;
    words_[id / 64] |= uint64_t{1} << id % 64;
    return absent;
  }

  template <typename Visitor>
  void forEach(Visitor visit) const {
    for (size_t word = 0; word < words_.size(); ++word) {
      for (uint64_t bits = words_[word]; bits != 0; bits &= bits - 1)
        visit(word * 64 + std::countr_zero(bits));
    }
  }

 private:
  std::pmr::vector<uint64_t> words_;
};

/// For each block, the values that are live at its end: found by walking back from each use to the
/// definition.
std::vector<ValueSet> findLiveOut(const ir::Function& function) {
  std::vector<ValueSet> liveOut;
  liveOut.reserve(function.blocks.size());
  while (liveOut.size() < function.blocks.size()) liveOut.emplace_back(function);
  std::vector<const ir::Block*> pending;
  const auto use = [&](const ir::Inst* value, const ir::Block* block) {
    if (value->isConst() || value->block == block) return;
    for (pending = {block}; !pending.empty();) {
      const ir::Block* liveIn = pending.back();
      pending.pop_back();
      for (const ir::Block* pred : liveIn->preds) {
        if (liveOut[pred->order].insert(value->id) && pred != value->block) pending.push_back(pred);
      }
    }
  };
  for (const ir::Block* block : function.blocks) {
    for (const ir::Inst* inst : block->insts) {
      for (const ir::Inst* arg : inst->args) use(arg, block);
    }
    for (const ir::Inst* phi : block->phis) {
      for (size_t pred = 0; pred < phi->args.size(); ++pred) use(phi->args[pred], block->preds[pred]);
    }
  }
  return liveOut;
}

void appendInterval(Lifetime& lifetime, Interval interval) {
  if (!lifetime.empty() && lifetime.back().end >= interval.begin) {
    lifetime.back().end = std::max(lifetime.back().end, interval.end);
  } else {
    lifetime.push_back(interval);
  }
}

}  // namespace

bool overlap(const Lifetime& a, const Lifetime& b) {
  for (auto x = a.begin(), y = b.begin(); x != a.end() && y != b.end();) {
    if (x->begin < y->end && y->begin < x->end) return true;
    ++(x->end <= y->end ? x : y);
  }
  return false;
}

void unite(const Lifetime& a, const Lifetime& b, Lifetime& both) {
  both.clear();
  for (auto x = a.begin(), y = b.begin(); x != a.end() || y != b.end();) {
    auto& earlier = y == b.end() || (x != a.end() && x->begin < y->begin) ? x : y;
    appendInterval(both, *earlier++);
  }
}

Liveness::Liveness(const ir::Function& function)
    : lifetimes(function.valueCount(), function.arena()), positions(function.valueCount()), runsBefore{0} {
  const std::vector<ValueSet> liveOut = findLiveOut(function);
  std::vector<const ir::Block*> homes(function.valueCount());
  unsigned position = 0;
  for (const ir::Block* block : function.blocks) {
    const unsigned start = position;
    const auto liveUntil = [&](size_t id, unsigned end) {
      appendInterval(lifetimes[id], {homes[id] == block ? positions[id] : start, end});
    };
    const auto define = [&](const ir::Inst* inst) {
      homes[inst->id] = block;
      positions[inst->id] = position;
      if (inst->type != ir::Type::Void) liveUntil(inst->id, position + 1);
    };

    for (const ir::Inst* phi : block->phis) define(phi);
    ++position;
    for (const ir::Inst* inst : block->insts) {
      for (const ir::Inst* arg : inst->args) {
        if (!arg->isConst()) liveUntil(arg->id, position);
      }
      define(inst);
      ++position;
    }
    for (const ir::Block* succ : block->succs) {
      for (const ir::Inst* phi : succ->phis) {
        const ir::Inst* arg = phi->args[succ->predIndex(block)];
        if (!arg->isConst()) liveUntil(arg->id, position);
      }
    }
    liveOut[block->order].forEach([&](size_t id) { liveUntil(id, position); });
    while (runsBefore.size() <= position) runsBefore.push_back(runsBefore.back() + block->frequency);
  }
}

}  // namespace hot8::jit
