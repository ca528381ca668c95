// What both assemblers need in order to read text and to point at a mistake in it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lang/assembler.hpp"

namespace hot8::lang {

struct Source {
  std::string_view file;
  std::string_view text;

  [[noreturn]] void fail(size_t offset, const std::string& message) const {
    throw SourceError(file, text, offset, message);
  }
};

constexpr bool isSpace(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
constexpr bool isDigit(char c) { return c >= '0' && c <= '9'; }

/// Splits UTF-8 into its characters. A byte that belongs to none stands alone.
std::vector<std::string_view> characters(std::string_view text);
unsigned codePoint(std::string_view character);

/// The start of a user's word in quotes, for a message.
std::string quote(std::string_view word);

/// The value of one or more digits. It is a double so that no number is too long to be called too large.
std::optional<double> digitsValue(std::string_view digits, unsigned base);

/// Decimal, or hex after 0x, or binary after 0b, each with an optional sign.
std::optional<double> integerValue(std::string_view word);

/// The number of "v0" to "vF", in either letter case.
std::optional<unsigned> registerNumber(std::string_view word);

/// What an operand may hold.
struct Range {
  int least;
  int most;
  std::string_view name;

  [[nodiscard]] constexpr bool holds(double value) const { return value >= least && value <= most; }
  /// The message for a value that it does not hold.
  [[nodiscard]] std::string complaint(double value) const;
};

inline constexpr Range kNibble{0, 15, "4 bits"};
inline constexpr Range kByte{-128, 255, "a byte"};
inline constexpr Range kAddress{0, 0xFFF, "a 12-bit address"};
inline constexpr Range kLongAddress{0, 0xFFFF, "a 16-bit address"};

}  // namespace hot8::lang
