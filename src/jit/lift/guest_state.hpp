// The guest's registers and budget as IR values, at the point that the lifter has reached. Assigning to a
// register emits nothing: it only changes which value stands for it. The stores happen at the exits.
#pragma once

#include "jit/find/plan.hpp"
#include "jit/ir/builder.hpp"
#include "jit/options.hpp"

namespace hot8::jit {

/// The random number generator is kept like one more register, and so is the stack pointer, which does not
/// count inlined calls.
inline constexpr unsigned kRandomVariable = kRegisterCount;
inline constexpr unsigned kStackVariable = kRegisterCount + 1;
inline constexpr unsigned kVariableCount = kRegisterCount + 2;

struct Variables {
  /// All null in baseline code and without the `registers` optimisation: each then stays in its home in the
  /// machine.
  std::array<ir::Value, kVariableCount> values{};
  /// The instructions left are `budget + budgetOffset`, so counting one costs nothing at run time.
  ir::Value budget = nullptr;
  int budgetOffset = 0;
};

ir::Address homeOf(unsigned variable);

/// Where an exit goes, and what the dispatcher is told.
struct Destination {
  ProgramPoint place;
  ExitReason reason = ExitReason::Continue;
  std::string_view explanation;
  RegisterSet dead = 0;
  bool links = false;
  ir::Value pc = nullptr;  ///< If it is computed, and so not `place.pc`.
};

class GuestState {
 public:
  GuestState(ir::Function& function, const Plan& plan, const Options& options, unsigned unitId);

  ir::Builder& build() { return build_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const Options& options() const { return options_; }
  Variables& variables() { return variables_; }

  /// Attributes what is emitted next to a guest instruction.
  void beginInstruction(const Node& node);
  /// Counts it against the budget.
  void endInstruction() { --variables_.budgetOffset; }

  ir::Value get(unsigned variable);
  void set(unsigned variable, ir::Arg value);
  /// Puts return addresses on the stack, where `sp` says that there is room.
  void push(ir::Value sp, std::span<const uint16_t> addresses);
  /// Advances the random number generator, and returns its new state.
  ir::Value nextRandom();
  /// The instructions left, the current one included.
  ir::Value budget();
  /// Sets what will be left after the current instruction.
  void setBudget(ir::Value left);
  /// Changes Variables::budgetOffset, emitting the addition that makes up for it.
  void rebaseBudget(int offset);

  [[nodiscard]] uint64_t exitCode(ExitReason reason, unsigned from) const;
  void exitIf(const ir::Comparison& test, const Destination& destination);
  /// Leaves the current instruction, of which nothing may have been done yet, to the interpreter.
  void interpretIf(const ir::Comparison& test, ExitReason reason, std::string_view explanation);
  /// The same, if any of the bytes that it is about to store holds compiled code.
  void checkStore(ir::Value address, unsigned size);
  /// Ends the current block.
  void exit(const Destination& destination);

 private:
  void appendExit(ir::Value inst, const Destination& destination);

  ir::Builder build_;
  const Plan& plan_;
  const Options& options_;
  unsigned unitId_;
  bool keepsRegisters_;
  /// The variable holds the generator's next state, not its current one. A branch on a random number is often
  /// mispredicted, and the multiplication for the next is then already done when the host has recovered.
  bool randomIsEarly_;
  const Node* node_ = nullptr;
  Variables variables_;
};

}  // namespace hot8::jit
