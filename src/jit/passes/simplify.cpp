// Simplify: one walk over the function that does three things to each instruction. It uses what earlier
// branches have proved, it applies the rules in ir/fold.cpp, and it reuses an equal value if one has
// already been computed on every path to here (value numbering).
#include <algorithm>
#include <bit>

#include "jit/ir/fold.hpp"
#include "jit/ir/graph.hpp"
#include "jit/passes/passes.hpp"

namespace hot8::jit::passes {
namespace {

using namespace ir;

/// The pure instructions seen so far, by what they compute.
class ValueTable {
 public:
  explicit ValueTable(size_t expected) : buckets_(std::bit_ceil(expected), kNone) {}

  /// An equal value that dominates `inst`, or else `inst`, which is then remembered.
  Value findOrAdd(Value inst) {
    uint64_t hash = static_cast<unsigned>(inst->op) + inst->address.offset * 64U;
    for (Value arg : inst->args) hash = (hash + arg->id) * 0x9E3779B97F4A7C15U;
    size_t& bucket = buckets_[(hash ^ hash >> 32) & (buckets_.size() - 1)];
    for (size_t at = bucket; at != kNone; at = entries_[at].next) {
      Value other = entries_[at].value;
      if (other->op == inst->op && other->type == inst->type && other->cond == inst->cond &&
          other->address == inst->address && other->args == inst->args &&
          dominates(other->block, inst->block)) {
        return other;
      }
    }
    entries_.push_back({inst, bucket});
    bucket = entries_.size() - 1;
    return inst;
  }

 private:
  static constexpr size_t kNone = ~size_t{0};
  struct Entry {
    Value value;
    size_t next;
  };
  std::vector<size_t> buckets_;
  std::vector<Entry> entries_;
};

/// A comparison that is known to hold. Each fact points to the one learnt before it.
struct Fact {
  Cond cond;
  Value a;
  Value b;
  const Fact* earlier;
};

class Simplifier {
 public:
  explicit Simplifier(Function& function)
      : function_(function),
        build_(function, Builder::Mode::Folding),
        values_(function.valueCount()),
        factsAfter_(function.blockCount()),
        tested_(function.valueCount()) {}

  void run() {
    for (Block* block : function_.blocks) {
      facts_ = block->dominator != nullptr ? factsAfter_[block->dominator->id] : nullptr;
      if (block->preds.size() == 1) learnFromBranch(*block->preds[0], block);
      build_.rebuild(block, [&](Value inst) { return visit(inst); });
      factsAfter_[block->id] = facts_;
    }
    for (auto [block, taken] : decided_) keepOnlySuccessor(block, taken);
    tidy(function_);
  }

 private:
  /// Looking further back than this costs compile time and finds little.
  static constexpr int kFactsSearched = 48;

  void learn(Cond cond, const Inst& test) {
    facts_ = &factStore_.emplace_back(Fact{cond, test.args[0], test.args[1], facts_});
    tested_.resize(function_.valueCount());
    tested_[test.args[0]->id] = true;
  }

  void learnFromBranch(const Block& pred, const Block* block) {
    const Inst& branch = *pred.terminator();
    if (branch.op == Op::Branch) learn(block == pred.succs[0] ? branch.cond : negate(branch.cond), branch);
  }

  template <typename Predicate>
  const Fact* findFactAbout(Value a, Predicate matches) const {
    if (a->id >= tested_.size() || !tested_[a->id]) return nullptr;
    int left = kFactsSearched;
    for (const Fact* fact = facts_; fact != nullptr && left-- > 0; fact = fact->earlier) {
      if (fact->a == a && matches(*fact)) return fact;
    }
    return nullptr;
  }

  [[nodiscard]] std::optional<bool> recall(const Inst& test) const {
    const Fact* fact = findFactAbout(test.args[0], [&](const Fact& known) {
      return known.b == test.args[1] && (known.cond == test.cond || known.cond == negate(test.cond));
    });
    return fact != nullptr ? std::optional(fact->cond == test.cond) : std::nullopt;
  }

  /// The constant that a flag is known to be here, or else the value itself.
  Value refineFlag(Value value) {
    const std::optional<bool> holds = value->op == Op::Set ? recall(*value) : std::nullopt;
    return holds ? function_.constant(*holds ? 1 : 0) : value;
  }

  Value refine(Value value) {
    const Fact* equality =
        findFactAbout(value, [](const Fact& known) { return known.cond == Cond::Eq && known.b->isConst(); });
    return equality != nullptr ? equality->b : refineFlag(value);
  }

  Value visit(Value inst) {
    for (Value& arg : inst->args) arg = refine(arg);
    std::optional<bool> holds;
    if (inst->has(kCompares)) {
      holds = foldComparison(function_, *inst);
      if (!holds) holds = recall(*inst);
    }
    switch (inst->op) {
      case Op::Set: return holds ? function_.constant(*holds ? 1 : 0) : appendNumbered(inst);
      case Op::Select: return holds ? inst->args[*holds ? 2 : 3] : appendNumbered(inst);
      case Op::ExitIf:
        if (holds == false) return nullptr;
        learn(negate(inst->cond), *inst);
        break;
      case Op::Branch:
        if (holds) decided_.emplace_back(inst->block, *holds ? 0 : 1);
        break;
      case Op::Switch:
        if (inst->args[0]->isConst() && inst->args[0]->imm < inst->block->cases.size()) {
          decided_.emplace_back(inst->block, inst->block->cases[inst->args[0]->imm]);
        }
        break;
      case Op::Jump: refinePhiArguments(inst->block); break;
      default: return appendNumbered(inst);
    }
    return build_.keep(inst);
  }

  void refinePhiArguments(Block* from) {
    const size_t index = from->succs[0]->predIndex(from);
    for (Value phi : from->succs[0]->phis) phi->args[index] = refineFlag(resolve(phi->args[index]));
  }

  /// Folding may append several instructions, and any of them may turn out to exist already.
  Value appendNumbered(Value inst) {
    std::pmr::vector<Value>& insts = build_.block()->insts;
    const auto firstNew = static_cast<ptrdiff_t>(insts.size());
    Value result = build_.append(inst);
    const auto isRepeat = [&](Value added) {
      added->resolveArgs();
      Value first = added->has(kPure) ? values_.findOrAdd(added) : added;
      if (first != added) added->replacement = first;
      return first != added;
    };
    insts.erase(std::remove_if(insts.begin() + firstNew, insts.end(), isRepeat), insts.end());
    return resolve(result);
  }

  static void keepOnlySuccessor(Block* block, size_t taken) {
    Block* kept = block->succs[taken];
    for (Block* succ : block->succs) {
      if (succ != kept) removePred(succ, block);
    }
    block->succs = {kept};
    block->terminator()->op = Op::Jump;
    block->terminator()->args.clear();
  }

  Function& function_;
  Builder build_;
  ValueTable values_;
  std::deque<Fact> factStore_;
  std::vector<const Fact*> factsAfter_;
  const Fact* facts_ = nullptr;
  std::vector<bool> tested_;  ///< By value: whether any fact is about it.
  std::vector<std::pair<Block*, size_t>> decided_;
};

}  // namespace

void simplify(ir::Function& function, const PassContext& /*context*/) { Simplifier(function).run(); }

}  // namespace hot8::jit::passes
