#pragma once

#include "cli/command.hpp"
#include "explain/render.hpp"

namespace hot8::cli {

/// --target, --show, --pass and --full, which `alu --explain` shares with `explain`.
void addListingOptions(Command& command, jit::Architecture& target, explain::View& view);

}  // namespace hot8::cli
