// Makes the kernel treat this process as a hardened system would. There is no way back, so only a child
// process should do it.
#pragma once

#include <cstdint>

namespace hot8::test {

enum class MemoryPolicy : uint8_t {
  RefuseNewCode,       ///< Only private mappings of files, such as libraries, may be executable.
  KillOnWritableCode,  ///< Asking for memory that is both writable and executable ends the process.
};

/// False off Linux, and under qemu-user.
bool canRestrictMemory();

/// Returns whether the kernel took the policy.
bool restrictMemory(MemoryPolicy policy);

}  // namespace hot8::test
