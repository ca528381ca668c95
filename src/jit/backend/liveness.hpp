// Where each value is live. The blocks are laid end to end and their instructions numbered, so that a
// value's life is a list of intervals, and two values can share a register if their lists do not overlap.
#pragma once

#include <vector>

#include "jit/ir/ir.hpp"

namespace hot8::jit {

/// From the instruction that defines a value up to, but without, the last that reads it. So an instruction's
/// result may take the register of an argument that dies there.
struct Interval {
  unsigned begin;
  unsigned end;
};
/// Ascending and disjoint.
using Lifetime = std::pmr::vector<Interval>;

bool overlap(const Lifetime& a, const Lifetime& b);
/// Replaces the contents of `both`.
void unite(const Lifetime& a, const Lifetime& b, Lifetime& both);

struct Liveness {
  explicit Liveness(const ir::Function& function);

  std::pmr::vector<Lifetime> lifetimes;  ///< By value.
  std::vector<unsigned> positions;       ///< By value: where it is defined.
  /// By position: the sum of the frequencies of all earlier positions.
  std::vector<double> runsBefore;
};

}  // namespace hot8::jit
