// An interpreter with a fault planted in it, to show that the harness finds faults.
#pragma once

#include <functional>
#include <utility>

#include "diff/trial.hpp"
#include "interp/interpreter.hpp"

namespace hot8::test {

/// Called after each instruction, with the machine as it is now.
using Sabotage = std::function<void(Machine&, Instruction)>;

class WrongEngine : public interp::Interpreter {
 public:
  explicit WrongEngine(Sabotage sabotage) : sabotage_(std::move(sabotage)) {}

 protected:
  bool execute(Machine& machine, uint64_t /*budget*/, const Limits& limits) override {
    const Instruction instruction = machine.instructionAt(machine.pc);
    if (!Interpreter::execute(machine, 1, limits)) return false;
    sabotage_(machine, instruction);
    return true;
  }

 private:
  Sabotage sabotage_;
};

inline diff::Candidate sabotaged(const Sabotage& sabotage) {
  return [sabotage](const jit::Options& /*options*/) { return std::make_unique<WrongEngine>(sabotage); };
}

/// Subtracting equal operands reports a borrow.
inline void borrowWhenEqual(Machine& machine, Instruction in) {
  if (in.op == Op::Sub && in.x() != 0xF && machine.v[in.x()] == 0) machine.v[0xF] = 0;
}

}  // namespace hot8::test
