// The two ways to choose what to compile. Both start at the machine's PC, whose instruction must be one that
// can be compiled, and return a plan that is ready to lift.
#pragma once

#include <functional>

#include "jit/guest/reader.hpp"

namespace hot8::jit {

Plan findBlock(const CodeReader& reader);

struct RegionRequest {
  unsigned deepestCall = kStackDepth;
  RegisterSet guessable = 0;
  RegisterSet steady = 0;  ///< Seen to have the same value at several visits to the entry.
  /// Whether to link to an existing region at a place, rather than copy its code.
  std::function<bool(const Place&)> linksTo;
};

Plan findRegion(const CodeReader& reader, const RegionRequest& request);

}  // namespace hot8::jit
