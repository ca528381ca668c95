#include "jit/runtime/tiering.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "jit/compiler.hpp"

namespace hot8::jit {
namespace {

/// A return to the dispatcher takes about as long as interpreting this many instructions.
constexpr uint64_t kDispatchHeat = 8;

/// A region is formed again this many times at most, each time after twice as many exits to unseen code.
constexpr unsigned kMostGrowths = 8;

// Compiling is paid for from an allowance that running refills, so a program that never settles cannot spend
// more on compiling than it gains. The unit is roughly a nanosecond.
constexpr uint64_t kFirstAllowance = 4'000'000;
constexpr uint64_t kPricePerUnit = 20'000;
constexpr uint64_t kPricePerCost = 2'500;
constexpr uint64_t kPricePerLookAhead = 6;

/// Adds its own lifetime to the compile time.
class Stopwatch {
 public:
  explicit Stopwatch(Statistics& statistics) : statistics_(statistics) {}
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;
  ~Stopwatch() {
    const uint64_t elapsed = std::chrono::nanoseconds(std::chrono::steady_clock::now() - start_).count();
    statistics_.compileNanoseconds += elapsed;
    statistics_.longestCompileNanoseconds = std::max(statistics_.longestCompileNanoseconds, elapsed);
  }

 private:
  Statistics& statistics_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace

Tiering::Tiering(const Options& options, const Target& target, const Traps& traps, CodeCache& cache,
                 Profile& profile, Statistics& statistics)
    : options_(options),
      target_(target),
      traps_(traps),
      cache_(cache),
      profile_(profile),
      statistics_(statistics),
      threshold_(options.level >= 2 ? options.hotThreshold : 0) {}

void Tiering::reset(const Config& config) {
  heat_.assign(config.memorySize(), 0);
  lessons_.clear();
}

void Tiering::warm(unsigned pc, uint64_t instructions) {
  heat_[pc] = std::min<uint64_t>(heat_[pc] + instructions + kDispatchHeat, threshold_);
}

bool Tiering::canAfford() const {
  // A lower threshold is a request to compile more eagerly, so it lowers prices too.
  const double discount = std::min(1.0, static_cast<double>(threshold_) / Options{}.hotThreshold);
  const uint64_t earned = kFirstAllowance + statistics_.compiled() + statistics_.interpreted() / 4;
  return static_cast<double>(spent_) * discount <= static_cast<double>(earned);
}

bool Tiering::compile(const Machine& machine, Tier tier, uint64_t ipf) {
  heat_[machine.pc] = 0;
  if (!canAfford()) return false;
  const Stopwatch stopwatch(statistics_);
  const CodeReader reader(machine, profile_, options_, traps_);
  Unit unit;
  if (tier == Tier::Block) {
    unit.plan = findBlock(reader);
  } else {
    const Lessons& lessons = lessons_[entrySlot(tier, DisplayMode::of(machine), machine.pc)];
    const Profile::Outlook outlook = lookAhead(machine, ipf, lessons.growths);
    if (reader.whyInterpreted(machine.pc)) return false;  // It may just have been found to be rewritten.
    unit.plan = findRegion(reader, requestFor(machine, lessons, outlook));
    unit.identity.growable = lessons.growths < kMostGrowths;
  }
  return install(machine, std::move(unit));
}

Profile::Outlook Tiering::lookAhead(const Machine& machine, uint64_t ipf, unsigned growths) {
  // Long frames are cut short, to see past a wait for the timer.
  constexpr uint64_t kLongestFrame = 2000;
  const uint64_t length =
      std::min<uint64_t>(256 + (uint64_t{threshold_} * 4 << std::min(growths, 2U)), 65536);
  const Profile::Outlook outlook = profile_.lookAhead(machine, std::min(ipf, kLongestFrame), length);
  spent_ += length * kPricePerLookAhead;
  cache_.removeIf([&](const Unit& unit) {
    for (auto [address, value] : unit.assumptions.bytes) {
      if (profile_.isVolatile(address)) return fmt::format("0x{:03X} is about to be rewritten", address);
    }
    return std::string();
  });
  return outlook;
}

RegionRequest Tiering::requestFor(const Machine& machine, const Lessons& lessons,
                                  const Profile::Outlook& outlook) const {
  constexpr unsigned kConvincingVisits = 3;
  RegionRequest request;
  request.deepestCall = std::min(lessons.deepestCall, kStackDepth - machine.sp);
  request.guessable = lessons.guessable & ~outlook.varying;
  request.steady = outlook.visits >= kConvincingVisits ? ~outlook.varying : 0;
  // A region that already holds this address cannot be entered here. All that is needed is a way back into
  // it.
  request.linksTo = [this, pc = machine.pc](const Place& place) {
    const Unit* other = cache_.unitInSlot(entrySlot(Tier::Region, place.mode, place.pc));
    return other != nullptr &&
           std::any_of(other->plan.nodes.begin(), other->plan.nodes.end(),
                       [&](const Node& node) { return node.at.pc == pc && node.at.call == 0; });
  };
  return request;
}

bool Tiering::install(const Machine& machine, Unit unit) {
  unit.identity.id = nextId_++;
  spent_ += kPricePerUnit;
  for (const Node& node : unit.plan.nodes) spent_ += compileCost(node, machine.config) * kPricePerCost;
  const std::optional<MachineCode> code =
      Compiler(options_, machine, profile_, cache_).compile(unit, target_);
  std::string reason =
      fmt::format("{} of {} instructions", unit.plan.tier == Tier::Region ? "hot region" : "block",
                  unit.plan.nodes.size());
  return code && cache_.add(std::move(unit), *code, std::move(reason));
}

/// The region is dropped, and its entry left hot, so that it is formed again the next time it is reached.
void Tiering::retire(const Unit& unit, std::string reason) {
  heat_[unit.entry().pc] = threshold_;
  cache_.remove(unit, std::move(reason));
}

void Tiering::leftForUnseenCode(const Machine& machine, uint64_t ipf, ExitCode exit) {
  Unit& unit = *cache_.unitWithId(exit.unit);
  const Op from = machine.instructionAt(exit.from).op;
  if (from == Op::JumpOffset || from == Op::Jump || from == Op::Call)
    profile_.noteTarget(exit.from, machine.pc);
  profile_.noteSeen(machine.pc);

  unsigned& growths = lessons_[unit.slot()].growths;
  if (++unit.unseenExits <= (uint64_t{threshold_} / 64 + 1) << growths || !canAfford()) return;
  retire(unit, fmt::format("it often leaves for 0x{:03X}, and will grow", machine.pc));
  const Stopwatch stopwatch(statistics_);
  lookAhead(machine, ipf, growths++);
}

void Tiering::guessedWrong(const Machine& machine, const Unit& unit) {
  RegisterSet& guessable = lessons_[unit.slot()].guessable;
  const bool firstTime = guessable == kAllRegisters;
  guessable = firstTime ? guessable & ~differingRegisters(unit.plan.guesses, registerValues(machine)) : 0;
  retire(unit, "a register that it took for a constant has changed");
}

void Tiering::lackedStackRoom(const Machine& machine, const Unit& unit) {
  lessons_[unit.slot()].deepestCall = kStackDepth - machine.sp;
  retire(unit, "its inlined calls might overflow the stack");
}

}  // namespace hot8::jit
