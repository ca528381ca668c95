#include "session/executor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "diff/compare.hpp"

namespace hot8::session {

void Executor::replace(std::unique_ptr<Engine> engine) {
  earlier_ = totals();
  engine_ = std::move(engine);
  engine_->setTraps(traps_);
  ++engineNumber_;
}

void Executor::setTraps(const Traps& traps) {
  if (traps == traps_) return;
  traps_ = traps;
  engine_->setTraps(traps);
  shadow_.setTraps(traps);
}

Executor::Result Executor::runBoth(Machine& machine, const Limits& limits) {
  Machine expected = machine;
  shadow_.runWithinFrame(expected, limits);
  Result result{engine_->runWithinFrame(machine, limits)};
  for (const diff::Difference& difference : diff::compare(expected, machine)) {
    result.difference += fmt::format("{}{} is {} and should be {}", result.difference.empty() ? "" : "; ",
                                     difference.field, difference.actual, difference.expected);
  }
  return result;
}

Executor::Result Executor::run(Machine& machine, const Limits& limits) {
  if (!lockstep_) return {engine_->runWithinFrame(machine, limits)};

  const Machine before = machine;
  Result result = runBoth(machine, limits);
  if (result.difference.empty()) return result;

  // Bisect on the length of the slice. Each try starts from the same state, so that it enters the same code.
  uint64_t agrees = before.instructions;
  uint64_t differs = std::min(limits.instructions, machine.instructions);
  while (agrees + 1 < differs) {
    const uint64_t middle = agrees + (differs - agrees) / 2;
    Machine trial = before;
    engine_->revalidate(trial);
    if (Result shorter = runBoth(trial, {limits.ipf, limits.frames, middle}); shorter.difference.empty()) {
      agrees = middle;
    } else {
      differs = middle;
      machine = trial;
      result = std::move(shorter);
    }
  }
  engine_->revalidate(machine);
  return result;
}

void Executor::step(Machine& machine) {
  const bool stores = memoryAccess(machine, machine.instructionAt(machine.pc)).write;
  const uint64_t before = machine.instructions;
  interp::step(machine);
  earlier_.interpreted(Fallback::Debugger) += machine.instructions - before;
  if (stores) engine_->revalidate(machine);
}

Statistics Executor::totals() const {
  Statistics sum = engine_->statistics();
  for (const auto counter : {&Statistics::inBlocks, &Statistics::inRegions, &Statistics::idleSkipped,
                             &Statistics::compilations, &Statistics::invalidations, &Statistics::flushes,
                             &Statistics::codeBytes, &Statistics::compileNanoseconds}) {
    sum.*counter += earlier_.*counter;
  }
  for (size_t why = 0; why < kFallbacks.size(); ++why)
    sum.interpretedFor[why] += earlier_.interpretedFor[why];
  sum.longestCompileNanoseconds = std::max(sum.longestCompileNanoseconds, earlier_.longestCompileNanoseconds);
  return sum;
}

}  // namespace hot8::session
