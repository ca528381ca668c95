// Source text in, a ROM and what a debugger needs to know about it out. docs/languages.md describes both
// languages.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"

namespace hot8::lang {

enum class Syntax : uint8_t { Octo, Oc8 };

/// In the order of Syntax.
inline constexpr std::array<std::string_view, 2> kSyntaxNames{"octo", "oc8"};

/// Where assembled programs are loaded and started.
inline constexpr unsigned kOrigin = 0x200;

inline constexpr size_t kMaxSourceBytes = size_t{8} << 20;
/// Of blocks, of parentheses, and of macros that call macros before their own end.
inline constexpr size_t kMaxNesting = 256;
/// Tokens that all macros and string modes together may produce. A long one counts once for every 64 bytes.
inline constexpr size_t kMaxExpandedTokens = 4'000'000;
inline constexpr size_t kMaxMonitors = 1024;

/// Names by address.
using Labels = std::multimap<unsigned, std::string>;

/// Octo's `:monitor`: memory or consecutive registers that a debugger should keep on show.
struct Monitor {
  std::string name;
  bool registers = false;  ///< `base` is a register's number, not an address.
  unsigned base = 0;
  unsigned length = 0;  ///< In bytes.
  std::string format;   ///< For monitorText. Empty if the source gave a length instead.
};

struct Assembly {
  std::vector<uint8_t> bytes;                   ///< From kOrigin on.
  Labels labels;                                ///< Those of one address are in source order.
  std::map<unsigned, std::string> breakpoints;  ///< Names by address.
  std::vector<Monitor> monitors;
  std::vector<unsigned> lines;  ///< For each of `bytes`, its source line from 1, or 0 for padding.

  /// The line that produced an address, or 0. For a macro's output it is the line of the call.
  [[nodiscard]] unsigned lineAt(unsigned address) const {
    return address - kOrigin < lines.size() ? lines[address - kOrigin] : 0;
  }
};

/// what() is three lines: "FILE:LINE:COLUMN: message", the source line, and a caret.
class SourceError : public InputError {
 public:
  /// `offset` counts bytes into `text`.
  SourceError(std::string_view file, std::string_view text, size_t offset, const std::string& message);
};

/// `text` is UTF-8, and `file` only names it in errors. Throws SourceError.
Assembly assemble(std::string_view text, Syntax syntax, std::string_view file);

/// Throws InputError for an unknown name.
Syntax parseSyntax(std::string_view text);

/// "name" or "name+6", from the nearest label at or below the address. Empty if there is none.
std::string symbolAt(const Labels& labels, unsigned address);

}  // namespace hot8::lang
