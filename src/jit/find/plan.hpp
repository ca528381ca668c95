// A plan says which guest instructions a unit will hold and how control flows between them. It is all that
// the lifter needs: a basic block is a plan that happens to be a straight line.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "jit/abi/layout.hpp"
#include "jit/find/profile.hpp"

namespace hot8::jit {

/// An address, with all that the compiler knows about how it was reached. A subroutine that is called from
/// two places is at two points, and that is all there is to inlining.
struct ProgramPoint {
  uint16_t pc = 0;
  uint16_t call = 0;  ///< Index into Plan::calls.
  DisplayMode mode;

  static ProgramPoint of(const Machine& machine) { return {machine.pc, 0, DisplayMode::of(machine)}; }
  [[nodiscard]] uint64_t key() const { return uint64_t{mode.bits} << 32 | uint64_t{call} << 16 | pc; }
};

/// An inlined call in progress. The first in a plan stands for "none".
struct InlinedCall {
  uint16_t returnAddress = 0;
  uint16_t outer = 0;
  uint16_t depth = 0;
};

/// Why an edge leaves the unit.
enum class Terminal : uint8_t {
  EndOfBlock,
  Unseen,
  Interpreted,
  TooLarge,
  NotInlined,
  OtherRegion,
  OtherUnit,
  Computed
};
std::string_view describe(Terminal terminal);

struct Edge {
  static constexpr int kLeaves = -1;

  ProgramPoint to;
  bool computed = false;  ///< Goes to whatever address the instruction computes, not to `to.pc`.
  bool checksBudget = false;
  /// For a call that stays in the region without being inlined: it, and the inlined calls that it is inside,
  /// as an index into Plan::calls. They go on the guest's stack, so `to` is outside all calls.
  uint16_t pushed = 0;
  Terminal terminal = Terminal::EndOfBlock;
  int node = kLeaves;
  float probability = 1;
};

struct Node {
  ProgramPoint at;
  Instruction instruction;
  /// The four bytes at `at`. The last two matter to F000, and to a skip on XO-CHIP, which may step over one.
  std::array<uint8_t, 4> bytes{};
  /// The bits of each that the compiled code relies on.
  std::array<uint8_t, 4> assumed{};
  /// Bit N: byte N keeps being rewritten, so it is read from memory and its assumed bits are checked there.
  uint8_t patched = 0;

  /// A skip has the skipping edge first. An instruction with a computed target has its expected targets,
  /// likeliest first, and then a computed edge for all others.
  std::vector<Edge> edges;
  float weight = 1;  ///< Estimated runs, relative to the other nodes.
  float missRate = 0;
  RegisterSet dead = 0;  ///< Registers that an exit to here may leave stale; see dead_registers.cpp.
  int budgetNeeded = 0;  ///< To get from here to the next check on any path.

  [[nodiscard]] bool isPatched(unsigned byte) const { return (patched >> byte & 1) != 0; }
};

struct Plan {
  Tier tier = Tier::Block;
  Config config;
  /// The entry is first. Once orderNodes has run, only a loop's back edge leads to an earlier node.
  /// In baseline code every node is an entry, and they are in the order of their addresses.
  std::vector<Node> nodes;
  std::vector<InlinedCall> calls{InlinedCall{}};
  RegisterSet guarded = 0;  ///< Registers that must hold the values in `constants` on entry.
  RegisterValues constants{};
  float overflow = 0;  ///< Estimated exits to code that there was no room for, for each run of the entry.

  [[nodiscard]] unsigned depth(const ProgramPoint& place) const { return calls[place.call].depth; }
  /// The return addresses of the inlined calls, outermost first.
  [[nodiscard]] std::vector<uint16_t> returnAddresses(const ProgramPoint& place) const;
  /// For each node, how many edges lead to it.
  [[nodiscard]] std::vector<unsigned> predecessorCounts() const;
  [[nodiscard]] bool hasLoop() const;
  /// Whether the instruction is a draw that ends the frame.
  [[nodiscard]] bool endsFrame(const Node& node) const;
};

/// Drops unreachable nodes and sorts the rest in reverse postorder.
void orderNodes(Plan& plan);

/// Copies each short, hot loop so that its first pass runs apart and later passes run several at a time.
void unrollLoops(Plan& plan);

/// Compiled code that leaves registers stale keeps this many instructions of budget in hand.
inline constexpr int kBudgetReserve = 24;
void findDeadRegisters(Plan& plan);

/// Picks the registers among `steady` and the unwritten ones in `allowed` that are worth treating as
/// constant.
void speculateRegisters(Plan& plan, const RegisterValues& values, RegisterSet allowed, RegisterSet steady);

void placeBudgetChecks(Plan& plan, int reserve);

}  // namespace hot8::jit
