// What each opcode does, written out by value. No engine supplied these results.
#pragma once

#include <span>

namespace hot8::test {

/// The code is put at 0x200 and runs until it halts on the zeros after it. Everything that `after` does
/// not name must be as it was before; PC must be just past that halt.
struct Case {
  /// Platforms, or none for all that have the code's first opcode; and the quirks that the result depends
  /// on. The case also runs with each of the other quirks changed.
  const char* where;
  const char* code;
  const char* before;  ///< In the notation of notation.hpp.
  const char* after;
  unsigned fallbacks = 0;  ///< Instructions that are too rare for the recompiler to compile.
};

std::span<const Case> computationCases();
std::span<const Case> controlCases();
std::span<const Case> memoryCases();
std::span<const Case> displayCases();

}  // namespace hot8::test
