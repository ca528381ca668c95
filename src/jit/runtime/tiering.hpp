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
  void warm(unsigned pc, uint64_t instructions) { heat_[pc] += instructions + kDispatchHeat; }
  /// Whether `pc` has been interpreted enough to be compiled now.
  [[nodiscard]] bool isHot(unsigned pc) const {
    return heat_[pc] >= threshold_ && (heat_[pc] >= uint64_t{threshold_} * kOverdraftHeat || canAfford());
  }
  /// Tries to compile a unit at the machine's PC.
  void compile(const Machine& machine, Tier tier, uint64_t ipf);

  // What to do after an exit. The machine is where the unit left it.
  void outgrew(const Machine& machine, uint64_t ipf, ExitCode exit);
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

  /// A return to the dispatcher takes about as long as interpreting this many instructions.
  static constexpr uint64_t kDispatchHeat = 8;
  /// Code that is this many times past the threshold is compiled even when the allowance is spent.
  static constexpr uint64_t kOverdraftHeat = 16;

  [[nodiscard]] bool canAfford() const;
  Profile::Outlook lookAhead(const Machine& machine, uint64_t ipf);
  /// The request needs its entry and guesses; the rest comes from the entry's lessons.
  void compileRegion(const Machine& machine, RegionRequest request, std::string_view why);
  void install(const Machine& machine, Unit unit, std::string_view why);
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
  using Scratch = std::array<std::byte, 2 << 20>;
  std::unique_ptr<Scratch> scratch_ = std::make_unique_for_overwrite<Scratch>();
  uint64_t spent_ = 0;
  unsigned nextId_ = 1;
};

}  // namespace hot8::jit
