#pragma once

#include <cstdint>
#include <vector>

#include "core/config.hpp"

namespace hot8::diff {

/// A random ROM of about `statements` statements, a few instructions each. Nearly all such programs run
/// for ever. The same arguments give the same ROM on every host.
std::vector<uint8_t> generateProgram(const Config& config, uint64_t seed, unsigned statements);

}  // namespace hot8::diff
