// What the dispatcher watches for while it interprets.
#pragma once

#include "interp/cpu.hpp"
#include "jit/runtime/code_cache.hpp"

namespace hot8::jit {

/// Sees each store before it can make compiled code wrong.
class StoreObserver : public interp::Observer {
 public:
  StoreObserver(Profile& profile, CodeCache& cache, const Machine& machine)
      : profile_(profile), cache_(cache), machine_(machine) {}

  void stored(unsigned address, bool changed) {
    profile_.noteStore(address, changed);
    if (cache_.assumed().contains(address) && (changed || profile_.isVolatile(address))) {
      cache_.setFrame(machine_.frames);
      cache_.removeAssuming(address, "the program stored into 0x{:03X}");
    }
  }

  bool arrived = false;  ///< The run has ended at code that is compiled or hot.

 protected:
  Profile& profile_;
  CodeCache& cache_;
  const Machine& machine_;
};

/// Also counts jumps, and ends the run at one to code that is compiled or hot.
class JumpObserver : public StoreObserver {
 public:
  JumpObserver(const StoreObserver& stores, int64_t threshold)
      : StoreObserver(stores), threshold_(threshold) {}

  bool jumped(unsigned /*from*/, unsigned to) {
    const ProgramPoint target{static_cast<uint16_t>(to), 0, DisplayMode::of(machine_)};
    arrived = ++cache_.hotCount(target) >= threshold_ || cache_.isCompiled(Tier::Baseline, target);
    return !arrived;
  }

 private:
  int64_t threshold_;
};

}  // namespace hot8::jit
