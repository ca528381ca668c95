#include "cli/headless.hpp"

#include <algorithm>
#include <chrono>
#include <csignal>
#include <thread>
#include <utility>

namespace hot8::cli {
namespace {

using Clock = std::chrono::steady_clock;
using FrameTime = std::chrono::duration<int64_t, std::ratio<1, 60>>;

// A signal handler can reach nothing but a global.
volatile std::sig_atomic_t gCaughtSignal = 0;  // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

/// Cuts a run into calls of about one duration, whatever the engine's speed: from tens of millions of
/// instructions a second in the interpreter to no bound at all while idle loops are skipped.
class Slicer {
 public:
  Slicer(uint64_t first, Clock::duration target) : least_(first), size_(first), target_(target) {}

  /// As KeyPlayer::run, but returns nothing if it was only the slice that ended.
  std::optional<Stop> run(KeyPlayer& keys, Engine& engine, Machine& machine, const Limits& limits) {
    Limits slice = limits;
    if (machine.instructions < limits.instructions) {
      slice.instructions = machine.instructions + std::min(size_, limits.instructions - machine.instructions);
    }
    const uint64_t skippedBefore = engine.statistics().idleSkipped;
    const Clock::time_point begin = Clock::now();
    const Stop stop = keys.run(engine, machine, slice);
    if (stop != Stop::InstructionLimit || machine.instructions >= limits.instructions) return stop;

    idle_ = engine.statistics().idleSkipped - skippedBefore > size_ / 2;
    const bool quick = Clock::now() - begin < target_;
    size_ = std::clamp(quick ? size_ * 2 : size_ / 2, least_, least_ * kMostGrowth);
    return std::nullopt;
  }

  /// Whether most of the last whole slice was skipped.
  [[nodiscard]] bool idle() const { return idle_; }

 private:
  /// Bounds the wait for Ctrl-C when a program that was idle starts to work.
  static constexpr uint64_t kMostGrowth = 64;

  uint64_t least_;
  uint64_t size_;
  Clock::duration target_;
  bool idle_ = false;
};

}  // namespace

void catchInterrupts() {
  struct sigaction action {};
  action.sa_handler = [](int signal) { gCaughtSignal = signal; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
}

int caughtSignal() { return gCaughtSignal; }

void raiseCaughtSignal() {
  if (gCaughtSignal != 0) std::raise(gCaughtSignal);
}

io::Outcome runHeadless(io::Start start, Engine& engine, std::optional<double> /*maxSeconds*/) {
  KeyPlayer keys(std::move(start.keys));
  Slicer slicer(100'000'000, std::chrono::milliseconds(100));
  const Clock::time_point begin = Clock::now();
  while (caughtSignal() == 0 && !slicer.run(keys, engine, start.machine, start.limits)) {
  }
  const std::chrono::duration<double> elapsed = Clock::now() - begin;
  return {std::move(start.program), start.machine, engine.statistics(), elapsed.count()};
}

}  // namespace hot8::cli
