#pragma once

#include <string_view>

#include "jit/ir/ir.hpp"

namespace hot8::jit::ir {

/// Checks the rules that every pass relies on. If one is broken, throws std::logic_error with a message
/// that names it and the stage that has just run, and lists the function.
void verify(const Function& function, std::string_view stage);

}  // namespace hot8::jit::ir
