// Where generated code meets C++ on x86-64: the trampoline that leads into it, and its calls to helpers. Both
// follow the System V convention or that of Windows. Between units there is no convention but the fixed
// registers below.
#pragma once

#include <asmjit/x86.h>

#include "jit/backend/target.hpp"

namespace hot8::jit::x64 {

inline constexpr asmjit::x86::Gpq kMachine = asmjit::x86::rbx;
inline constexpr asmjit::x86::Gpq kBudget = asmjit::x86::r14;
inline constexpr asmjit::x86::Gpq kFarMemory = asmjit::x86::r15;

/// The trampoline calls a unit, so its return address lies between the stack pointer and the Frame.
inline constexpr int32_t kFrameOffset = 8;

class CallingConvention {
 public:
  explicit CallingConvention(const Target& target) : win64_(target.win64), lanes_(target.lanes) {}

  /// For the first three.
  [[nodiscard]] asmjit::x86::Gpq argument(size_t index) const;
  /// The code of a Trampoline.
  void emitTrampoline(asmjit::x86::Assembler& out) const;
  /// The arguments must be in place, and the registers that a call may overwrite saved.
  void emitCall(asmjit::x86::Assembler& out, const asmjit::x86::Mem& function) const;

 private:
  void leaveVectorState(asmjit::x86::Assembler& out) const;

  bool win64_;
  unsigned lanes_;
};

}  // namespace hot8::jit::x64
