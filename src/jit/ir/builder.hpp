// Appends instructions to a block. A folding builder simplifies each one first, and may return an
// existing value or a constant in its place.
//
// C++ evaluates a call's arguments in any order. So that every host numbers values alike, at most one
// argument of a call may itself build something.
#pragma once

#include <concepts>

#include "jit/ir/ir.hpp"

namespace hot8::jit::ir {

/// A value, or a number to be made a constant.
struct Arg {
  Arg(Value existing) : value(existing) {}
  Arg(std::integral auto constant) : number(static_cast<uint64_t>(constant)) {}

  Value value = nullptr;
  uint64_t number = 0;
};

struct Comparison {
  Cond cond;
  Arg a;
  Arg b;

  static Comparison of(const Inst& inst) { return {inst.cond, inst.args[0], inst.args[1]}; }
  Comparison operator!() const { return {negate(cond), a, b}; }
};

class Builder {
 public:
  enum class Mode : uint8_t { Literal, Folding };

  Builder(Function& function, Mode mode) : function_(function), mode_(mode) {}

  [[nodiscard]] Function& function() const { return function_; }
  [[nodiscard]] Block* block() const { return block_; }
  void moveTo(Block* block) { block_ = block; }
  /// New instructions are attributed to the guest instruction at this address.
  void setGuestAddress(int address) { guestAddress_ = address; }

  /// Empties a block and calls `visit` on each of its instructions, with arguments resolved. The visitor
  /// appends what should stand in its place, and returns the value that replaces it, if any.
  template <typename Visitor>
  void rebuild(Block* block, Visitor visit) {
    old_.assign(block->insts.begin(), block->insts.end());
    block->insts.clear();
    moveTo(block);
    for (Value inst : old_) {
      inst->resolveArgs();
      guestAddress_ = inst->guestAddress;
      if (Value result = visit(inst); result != inst) inst->replacement = result;
    }
  }

  Value value(Arg arg) { return arg.value != nullptr ? arg.value : function_.constant(arg.number); }
  Value append(Value inst);
  /// Appends without folding.
  Value keep(Value inst);

  Value binary(Op op, Type type, Arg a, Arg b);
  Value add(Arg a, Arg b, Type type = Type::U64) { return binary(Op::Add, type, a, b); }
  Value sub(Arg a, Arg b, Type type = Type::U64) { return binary(Op::Sub, type, a, b); }
  Value mul(Arg a, Arg b) { return binary(Op::Mul, Type::U64, a, b); }
  Value mulHigh(Arg a, Arg b) { return binary(Op::MulHigh, Type::U64, a, b); }
  // These act on scalars or vectors, according to `a`.
  Value bitAnd(Arg a, Arg b);
  Value bitOr(Arg a, Arg b) { return binary(Op::Or, commonType(a, b), a, b); }
  Value bitXor(Arg a, Arg b) { return binary(Op::Xor, commonType(a, b), a, b); }
  Value shl(Arg a, Arg b) { return binary(Op::Shl, std::max(typeOf(a), Type::U64), a, b); }
  Value shr(Arg a, Arg b) { return binary(Op::Shr, typeOf(a), a, b); }
  Value rotr(Arg a, Arg b) { return binary(Op::Rotr, Type::U64, a, b); }

  Value set(const Comparison& test);
  Value select(const Comparison& test, Arg ifTrue, Arg ifFalse);
  Value min(Arg a, uint64_t limit) { return select({Cond::Gt, a, limit}, limit, a); }
  Value splat(Arg scalar) { return append(function_.newInst(Op::Splat, Type::Vec, {value(scalar)})); }
  Value any(Value vector) { return append(function_.newInst(Op::Any, Type::U8, {vector})); }
  Value count(Value vector) { return append(function_.newInst(Op::Count, Type::U8, {vector})); }

  Value input(Address address);
  Value load(Address address, Arg index = 0) { return load(address, index, address.width); }
  Value load(Address address, Arg index, Type type);
  void store(Address address, Arg index, Arg stored);
  /// Helpers change the display and nothing else.
  Value call(unsigned helper, Arg argument);

  Value budget() { return keep(function_.newInst(Op::Budget, Type::U64)); }
  /// An instruction that may return `code` to the dispatcher.
  Value exiting(Op op, uint64_t code, std::initializer_list<Value> args = {});

  // Terminators. They add the edges too; the caller adds the arguments of any phi in the target.
  void jump(Block* target);
  void branch(const Comparison& test, Block* ifTrue, Block* ifFalse);
  void jumpByTable(Value index, std::span<Block* const> targets, std::vector<uint16_t> cases);
  void link(Arg address, unsigned mode, unsigned flags, uint64_t code, Arg budget);
  void leave(uint64_t code, Arg budget = 0);

  /// An instruction that tests something, not yet appended.
  Value comparing(Op op, Type type, const Comparison& test);

 private:
  static Type typeOf(Arg arg);
  static Type commonType(Arg a, Arg b) { return std::max(typeOf(a), typeOf(b)); }
  void addEdge(Block* target);

  Function& function_;
  Mode mode_;
  Block* block_ = nullptr;
  int guestAddress_ = -1;
  std::vector<Value> old_;
};

}  // namespace hot8::jit::ir
