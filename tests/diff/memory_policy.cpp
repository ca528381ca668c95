#include "memory_policy.hpp"

#include "diff/isolation.hpp"

#ifdef __linux__
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <array>
#include <cerrno>
#include <cstddef>
#endif

namespace hot8::test {

bool canRestrictMemory() {
  return !diff::Child([] { return restrictMemory(MemoryPolicy::RefuseNewCode); }).wait().failed();
}

bool restrictMemory([[maybe_unused]] MemoryPolicy policy) {
#ifdef __linux__
  const bool refuse = policy == MemoryPolicy::RefuseNewCode;
  const uint32_t protection = refuse ? PROT_EXEC : PROT_EXEC | PROT_WRITE;
  const uint32_t mappings = refuse ? MAP_SHARED | MAP_ANONYMOUS : ~0U;
  const uint32_t penalty = refuse ? SECCOMP_RET_ERRNO | EACCES : SECCOMP_RET_KILL_PROCESS;
  // A jump names how many steps to pass over if its test holds, and how many if not.
  std::array<sock_filter, 10> steps{{
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 3, 0),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mmap, 0, 6),
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[3])),
      BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, mappings, 0, 4),
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, args[2])),
      BPF_STMT(BPF_ALU | BPF_AND | BPF_K, protection),
      BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, protection, 0, 1),
      BPF_STMT(BPF_RET | BPF_K, penalty),
      BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  }};
  const sock_fprog program{steps.size(), steps.data()};
  return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
         prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0;
#else
  return false;
#endif
}

}  // namespace hot8::test
