// Compares every field of two machines, and all of the memory array, so that a store beyond a small
// platform's memory shows too. Only stack entries above the stack pointer are left out.
#pragma once

#include <string>
#include <vector>

#include "core/machine.hpp"

namespace hot8::diff {

struct Difference {
  std::string field;  ///< Such as "v3" or "memory[0x2A0]".
  std::string expected;
  std::string actual;
};

/// Empty if the machines are equal. Only the first few differing bytes and screen rows are listed.
std::vector<Difference> compare(const Machine& expected, const Machine& actual);

}  // namespace hot8::diff
