// What the recompiler shows of itself to debuggers, lessons and tests.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace hot8::jit {

enum class Architecture : uint8_t { X64, A64 };

/// A compiled basic block or region that is in use.
struct UnitInfo {
  unsigned id = 0;
  unsigned entry = 0;
  bool region = false;
  std::vector<unsigned> addresses;  ///< Of its guest instructions, ascending.
  size_t codeBytes = 0;
  uint64_t instructions = 0;  ///< Run after the dispatcher entered here, linked units included.
};

struct Event {
  enum class Kind : uint8_t { Compiled, Invalidated, Flushed };
  Kind kind = Kind::Compiled;
  uint64_t frame = 0;
  unsigned address = 0;  ///< The unit's entry.
  std::string reason;
};

/// What the recompiler knows about a byte of guest memory.
struct ByteInfo {
  bool compiled = false;      ///< Compiled code depends on its value.
  bool selfModified = false;  ///< It was rewritten after it had run, or is compiled to be read each time.
};

/// A line of a listing, and the guest instruction that it came from.
struct Line {
  static constexpr int kNoAddress = -1;
  std::string text;
  int address = kNoAddress;
  int instruction = -1;   ///< In IR and host code: the number of the IR instruction, if there is one.
  bool rareExit = false;  ///< In IR and host code: part of a block that seldom runs, and leaves the unit.
};

/// A basic block of guest code. An inlined subroutine or unrolled loop appears once for each copy.
struct BlockListing {
  std::vector<Line> guest;
  std::vector<unsigned> callers;     ///< Return addresses of the inlined calls that lead here.
  std::vector<unsigned> successors;  ///< Indices into Listing::blocks.
  std::vector<std::string> exits;    ///< Where it leaves the unit, and why.
  double frequency = 0;              ///< Estimated runs for each entry into the unit.
};

/// The IR after one step of the pipeline. A value keeps its number from stage to stage.
struct Stage {
  std::string name;
  std::vector<Line> ir;
};

/// Every stage of one compilation.
struct Listing {
  std::vector<BlockListing> blocks;  ///< The first is the entry.
  std::vector<Stage> stages;
  std::vector<Line> host;
};

}  // namespace hot8::jit
