// When to compile, and when to compile again. Every decision follows from instruction counts and never from
// the clock, so a run compiles the same units on every host.
#pragma once

#include <map>

#include "jit/guest/finders.hpp"
#include "jit/runtime/code_cache.hpp"

namespace hot8::jit {

class Tiering {
 public:
  Tiering(const Options& options, const Target& target, const Traps& traps, CodeCache& cache,
          Profile& profile, Statistics& statistics);

  /// Notes that `instructions` were interpreted from the start of a block at `pc`.
  void warm(unsigned pc, uint64_t instructions);
  /// Compiles at the machine's PC, if it is hot and compile time can be spared. Returns whether it did.
  bool compileIfHot(const Machine& machine, Tier tier, uint64_t ipf) {
    return heat_[machine.pc] >= threshold_ && compile(machine, tier, ipf);
  }

  // What to do after an exit. The machine is where the unit left it.
  void leftForUnseenCode(const Machine& machine, uint64_t ipf, ExitCode exit);
  void guessedWrong(const Machine& machine, const Unit& unit);
  void lackedStackRoom(const Machine& machine, const Unit& unit);

  /// Forgets all that was learnt about a program.
  void reset(const Config& config);

 private:
  /// What earlier regions at an entry have taught.
  struct Lessons {
    unsigned growths = 0;
    unsigned deepestCall = kStackDepth;
    RegisterSet guessable = kAllRegisters;
  };

  bool compile(const Machine& machine, Tier tier, uint64_t ipf);
  [[nodiscard]] bool canAfford() const;
  Profile::Outlook lookAhead(const Machine& machine, uint64_t ipf, unsigned growths);
  [[nodiscard]] RegionRequest requestFor(const Machine& machine, const Lessons& lessons,
                                         const Profile::Outlook& outlook) const;
  bool install(const Machine& machine, Unit unit);
  void retire(const Unit& unit, std::string reason);

  const Options& options_;
  const Target& target_;
  const Traps& traps_;
  CodeCache& cache_;
  Profile& profile_;
  Statistics& statistics_;
  uint32_t threshold_;
  std::vector<uint32_t> heat_;           ///< By address.
  std::map<unsigned, Lessons> lessons_;  ///< By entry slot.
  uint64_t spent_ = 0;
  unsigned nextId_ = 1;
};

}  // namespace hot8::jit
