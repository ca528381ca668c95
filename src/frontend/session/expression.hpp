// The little language of breakpoint conditions and address boxes, such as `v3 == 5 && [score + 1] > 9`.
// Text is compiled once to postfix steps, because a condition may be evaluated after every instruction.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "core/machine.hpp"

namespace hot8::session {

/// Labels and constants by name.
using Names = std::map<std::string, unsigned, std::less<>>;

class Expression {
 public:
  /// Throws InputError, naming the place, if the text is not an expression.
  explicit Expression(std::string_view text, const Names& names = {});

  /// Arithmetic is on unsigned 64-bit numbers. Comparisons give 0 or 1.
  [[nodiscard]] uint64_t evaluate(const Machine& machine) const;
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  class Parser;

  /// Pushes a constant or a part of the machine, or replaces the top two values with their combination.
  struct Step {
    uint64_t operand = 0;
    uint64_t (*read)(const Machine&, uint64_t operand) = nullptr;
    uint64_t (*combine)(const Machine&, uint64_t left, uint64_t right) = nullptr;
  };

  std::string text_;
  std::vector<Step> steps_;
};

}  // namespace hot8::session
