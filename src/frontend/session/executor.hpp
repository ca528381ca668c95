// The engine of the moment. It can be swapped in mid-run without losing the traps or the totals, and it can
// be shadowed by the interpreter, which then checks every slice that it runs.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "core/engine.hpp"
#include "interp/interpreter.hpp"

namespace hot8::session {

class Executor {
 public:
  explicit Executor(std::unique_ptr<Engine> engine) : engine_(std::move(engine)) {}

  void replace(std::unique_ptr<Engine> engine);
  [[nodiscard]] const Engine& engine() const { return *engine_; }
  /// Grows with each replacement.
  [[nodiscard]] uint64_t engineNumber() const { return engineNumber_; }

  void setTraps(const Traps& traps);
  void revalidate(const Machine& machine) { engine_->revalidate(machine); }

  void setLockstep(bool on) { lockstep_ = on; }
  [[nodiscard]] bool lockstep() const { return lockstep_; }

  struct Result {
    Stop stop = Stop::FrameLimit;
    /// In lockstep, how the engine departed from the interpreter. The machine is then the engine's, at the
    /// earliest instruction found to show it.
    std::string difference{};
  };

  /// As Engine::runWithinFrame.
  Result run(Machine& machine, const Limits& limits);

  /// Runs one instruction of a running machine, trapped or not.
  void step(Machine& machine);

  /// Over all the engines so far.
  [[nodiscard]] Statistics totals() const;

 private:
  Result runBoth(Machine& machine, const Limits& limits);

  std::unique_ptr<Engine> engine_;
  interp::Interpreter shadow_;
  Traps traps_;
  Statistics earlier_;
  uint64_t engineNumber_ = 0;
  bool lockstep_ = false;
};

}  // namespace hot8::session
