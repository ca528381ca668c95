// Arithmetic on ranges: from what is known of an instruction's arguments to what is known of its result.
// A constant is a range of one number, so this is also how scalar constants are folded.
#pragma once

#include <optional>

#include "jit/ir/ir.hpp"

namespace hot8::jit::ir {

/// The result of a scalar Add to Rotr, before it is wrapped to its type.
uint64_t evaluate(Op op, uint64_t a, uint64_t b);

/// The range of any instruction but a phi, from those of its arguments.
Range inferRange(const Inst& inst);

/// The smallest range that holds both.
Range unite(const Range& a, const Range& b);

/// Whether the condition holds for all values in the ranges, for none, or for only some (no value).
std::optional<bool> decide(Cond cond, const Range& a, const Range& b);

}  // namespace hot8::jit::ir
