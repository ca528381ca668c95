// The frame loop, keys and traps, on every engine. Each program first spins in a counted loop, so that it
// is in compiled code when it gets to the point.
#include "core/key_player.hpp"
#include "support/engines.hpp"

namespace hot8::test {
namespace {

/// 767 instructions, after which the code at 0x206 runs.
constexpr uint64_t kWarmUp = 767;

class Frames : public testing::TestWithParam<int> {
 protected:
  void TearDown() override {
    if (GetParam() == kInterpreter) return;
    const Statistics& statistics = engine_->statistics();
    EXPECT_GT(GetParam() == 2 ? statistics.inRegions : statistics.inBlocks, 0U);
  }

  Machine& load(const std::string& code, const std::string& config = "chip8") {
    machine_ = machineOf("7E01 3E00 1200" + code, config);
    return machine_;
  }
  Stop run(const Limits& limits) { return keys_.run(*engine_, machine_, limits); }

  std::unique_ptr<Engine> engine_ = engineAt(GetParam());
  Machine machine_ = machineOf("00");
  KeyPlayer keys_;
};

TEST_P(Frames, RunExactlyTheirInstructionsAndThenTick) {
  Machine& m = load("7001 1206");
  m.dt = 10;
  m.st = 2;
  EXPECT_EQ(run({.ipf = 1000, .frames = 3}), Stop::FrameLimit);
  EXPECT_EQ(m.instructions, 3000U);
  EXPECT_EQ(m.v[0], 1117 % 256);
  EXPECT_EQ(m.pc, 0x208);
  EXPECT_EQ(m.dt, 7);
  EXPECT_EQ(m.st, 0);
}

TEST_P(Frames, AreLeftUnfinishedAtTheInstructionLimitAndResumed) {
  Machine& m = load("1206");
  m.dt = 10;
  EXPECT_EQ(run({.ipf = 1000, .instructions = 2000}), Stop::InstructionLimit);
  EXPECT_EQ(m.frames, 1U);
  EXPECT_EQ(m.dt, 9);
  EXPECT_EQ(run({.ipf = 1000, .instructions = 2500}), Stop::InstructionLimit);
  EXPECT_EQ(run({.ipf = 1000, .frames = 3}), Stop::FrameLimit);
  EXPECT_EQ(m.instructions, 3000U);
  EXPECT_EQ(m.dt, 7);
}

TEST_P(Frames, ShowTheProgramTheTimerAsItFalls) {
  // Sets the timer to 100 in frame 76, and counts rounds of four instructions until it is 0 in frame 176.
  Machine& m = load("6064 F015 7101 F007 3000 120A");
  EXPECT_EQ(run({.ipf = 10, .frames = 1000}), Stop::Halted);
  EXPECT_EQ(m.frames, 176U);
  EXPECT_EQ(m.v[1], 249);
  EXPECT_EQ(m.instructions, 1765U);
}

TEST_P(Frames, CountAHaltButDoNotTickAfterIt) {
  Machine& m = load("0000");
  m.dt = 10;
  EXPECT_EQ(run({.ipf = kWarmUp + 1, .frames = 5}), Stop::Halted);
  EXPECT_EQ(m.instructions, kWarmUp + 1);
  EXPECT_EQ(m.frames, 0U);
  EXPECT_EQ(m.dt, 10);
  EXPECT_EQ(m.pc, 0x208);
}

TEST_P(Frames, DoNotCountAFault) {
  Machine& m = load("FFFF");
  EXPECT_EQ(run({.ipf = 1000, .frames = 5}), Stop::Fault);
  EXPECT_EQ(run({.ipf = 1000, .frames = 5}), Stop::Fault);
  EXPECT_EQ(m.instructions, kWarmUp);
  EXPECT_EQ(m.frames, 0U);
  EXPECT_EQ(m.pc, 0x206);
}

TEST_P(Frames, EndAtAVblankDraw) {
  Machine& m = load("7001 D111 1206", "vip");
  m.dt = 200;
  EXPECT_EQ(run({.ipf = 1000, .frames = 100}), Stop::FrameLimit);
  EXPECT_EQ(m.instructions, kWarmUp + 299);
  EXPECT_EQ(m.v[0], 100);
  EXPECT_EQ(m.dt, 100);
}

TEST_P(Frames, IgnoreVblankInLegacyHighResolution) {
  Machine& m = load("00FF D111 D111 00FE D111 7001", "schip-legacy");
  EXPECT_EQ(run({.ipf = 1000, .frames = 1}), Stop::FrameLimit);
  EXPECT_EQ(m.instructions, kWarmUp + 5);
}

TEST_P(Frames, TickDuringAWaitThatEndsWhenAKeyGoesUp) {
  Machine& m = load("F30A F407");
  m.dt = 50;
  keys_ = KeyPlayer({{9, 0xB, false}, {2, 5, false}, {4, 0xB, true}});
  EXPECT_EQ(run({.ipf = 1000, .frames = 9}), Stop::FrameLimit);
  EXPECT_EQ(m.status, Status::Waiting);
  EXPECT_EQ(m.instructions, kWarmUp + 1);
  EXPECT_EQ(run({.ipf = 1000}), Stop::Halted);
  EXPECT_EQ(m.v[3], 0xB);
  EXPECT_EQ(m.v[4], 41);
}

TEST_P(Frames, StopWhenNoEventIsLeftToEndAWait) {
  Machine& m = load("F30A");
  keys_ = KeyPlayer({{3, 1, true}});
  EXPECT_EQ(run({.ipf = 1000}), Stop::Waiting);
  EXPECT_EQ(m.frames, 4U);
  EXPECT_EQ(m.keys, 2);
}

TEST_P(Frames, ApplyTheirKeyEventsFirstAndInOrder) {
  Machine& m = load("E09E 1206");
  keys_ = KeyPlayer({{2, 0, true}, {2, 0, false}, {5, 0, false}, {5, 0, true}});
  EXPECT_EQ(run({.ipf = 1001, .frames = 9}), Stop::Halted);
  EXPECT_EQ(m.frames, 5U);
  EXPECT_EQ(m.frameUsed, 2U);
}

TEST_P(Frames, StopBeforeATrappedInstruction) {
  Machine& m = load("7001 A300 F265 A310 F233 1206");
  engine_->setTraps({.execute = {0x208}, .read = {}, .write = {}});
  EXPECT_EQ(run({.ipf = 1000, .frames = 5}), Stop::Trap);
  EXPECT_EQ(m.instructions, kWarmUp + 1);
  engine_->setTraps({.execute = {}, .read = {0x303, 0x310}, .write = {0x300, 0x312}});
  EXPECT_EQ(run({.ipf = 1000, .frames = 5}), Stop::Trap);
  EXPECT_EQ(m.pc, 0x20E);
  engine_->setTraps({.execute = {}, .read = {0x302}, .write = {}});
  EXPECT_EQ(run({.ipf = 1000, .frames = 5}), Stop::Trap);
  EXPECT_EQ(m.pc, 0x20A);
}

INSTANTIATE_TEST_SUITE_P(, Frames, testing::Values(kInterpreter, 0, 1, 2), levelName);

}  // namespace
}  // namespace hot8::test
