// Local algebra: rules that look at one instruction and at what made its arguments.
#pragma once

#include <optional>

#include "jit/ir/builder.hpp"

namespace hot8::jit::ir {

/// Returns a simpler value that equals `inst`, appending any instructions that this needs. Or returns
/// null, having at most rewritten `inst` in place.
Value fold(Builder& builder, Value inst);

/// Rewrites the comparison of `inst` to its simplest form, and gives its outcome if that is certain.
std::optional<bool> foldComparison(Function& function, Inst& inst);

}  // namespace hot8::jit::ir
