// Debian builds libasmjit.a for executables (-fPIE), so its x86-64 code expects `stderr`, the one outside
// variable that it uses, to lie within reach in the same file. In a shared library it does not, and the link
// fails. With --wrap=stderr the linker sends those references to this local copy instead.
#include <cstdio>

// NOLINTBEGIN: the linker chooses these names.
extern "C" {
extern std::FILE* __real_stderr;
__attribute__((visibility("hidden"))) std::FILE* __wrap_stderr = __real_stderr;
}
// NOLINTEND
