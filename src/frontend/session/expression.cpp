#include "session/expression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <optional>

#include "core/error.hpp"

namespace hot8::session {
namespace {

/// Bounds both the parser's recursion and the evaluator's stack.
constexpr size_t kMaxNesting = 32;

template <class Function>
uint64_t applyOperator(const Machine& /*machine*/, uint64_t left, uint64_t right) {
  return Function{}(left, right);
}

struct Operator {
  std::string_view text;
  int precedence;
  uint64_t (*combine)(const Machine&, uint64_t, uint64_t);
};

/// Longer spellings come first. Unlike in C, `v0 & 1 == 1` masks before it compares.
constexpr std::array<Operator, 14> kOperators{{
    {"||", 1, applyOperator<std::logical_or<>>},
    {"&&", 2, applyOperator<std::logical_and<>>},
    {"==", 3, applyOperator<std::equal_to<>>},
    {"!=", 3, applyOperator<std::not_equal_to<>>},
    {"<=", 3, applyOperator<std::less_equal<>>},
    {">=", 3, applyOperator<std::greater_equal<>>},
    {"<", 3, applyOperator<std::less<>>},
    {">", 3, applyOperator<std::greater<>>},
    {"|", 4, applyOperator<std::bit_or<>>},
    {"^", 5, applyOperator<std::bit_xor<>>},
    {"&", 6, applyOperator<std::bit_and<>>},
    {"+", 7, applyOperator<std::plus<>>},
    {"-", 7, applyOperator<std::minus<>>},
    {"*", 8, applyOperator<std::multiplies<>>},
}};
constexpr int kOperandPrecedence = 9;

template <auto Member>
uint64_t readMember(const Machine& machine, uint64_t /*operand*/) {
  return machine.*Member;
}
uint64_t readRegister(const Machine& machine, uint64_t index) { return machine.v[index]; }
uint64_t readConstant(const Machine& /*machine*/, uint64_t value) { return value; }
uint64_t readByte(const Machine& machine, uint64_t address, uint64_t /*unused*/) {
  return machine.at(address);
}

struct MachinePart {
  std::string_view name;
  uint64_t (*read)(const Machine&, uint64_t);
};

constexpr std::array<MachinePart, 8> kMachineParts{{
    {"i", readMember<&Machine::i>},
    {"pc", readMember<&Machine::pc>},
    {"sp", readMember<&Machine::sp>},
    {"dt", readMember<&Machine::dt>},
    {"st", readMember<&Machine::st>},
    {"keys", readMember<&Machine::keys>},
    {"frames", readMember<&Machine::frames>},
    {"instructions", readMember<&Machine::instructions>},
}};

bool isWordLetter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_' || letter == '.';
}

std::optional<uint64_t> digitsValue(std::string_view digits, int base) {
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value, base);
  if (error != std::errc{} || end != digits.data() + digits.size()) return std::nullopt;
  return value;
}

}  // namespace

class Expression::Parser {
 public:
  Parser(std::string_view text, const Names& names) : rest_(text), names_(names) {}

  std::vector<Step> parse() {
    expression(0);
    if (accept("=")) throw InputError("write == to compare");
    if (!rest_.empty()) fail("an operator");
    return std::move(steps_);
  }

 private:
  [[noreturn]] void fail(std::string_view expected) const {
    if (rest_.empty()) throw InputError(fmt::format("expected {} at the end", expected));
    throw InputError(
        fmt::format("expected {} at '{}'", expected, rest_.substr(0, rest_.find_first_of("\r\n"))));
  }

  bool sees(std::string_view token) {
    rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(" \t\r\n")));
    return rest_.starts_with(token);
  }

  bool accept(std::string_view token) {
    if (!sees(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  void expect(std::string_view token) {
    if (!accept(token)) fail(fmt::format("'{}'", token));
  }

  /// Parses operators that bind tighter than `precedence`.
  void expression(int precedence) {  // NOLINT(misc-no-recursion): bounded by kMaxNesting
    if (++nesting_ > kMaxNesting) throw InputError("the expression is nested too deeply");
    operand();
    while (true) {
      const auto* found = std::find_if(kOperators.begin(), kOperators.end(),
                                       [&](const Operator& candidate) { return sees(candidate.text); });
      if (found == kOperators.end() || found->precedence <= precedence) break;
      accept(found->text);
      expression(found->precedence);
      steps_.push_back({.combine = found->combine});
    }
    --nesting_;
  }

  void operand() {  // NOLINT(misc-no-recursion)
    if (accept("(")) {
      expression(0);
      expect(")");
    } else if (accept("[")) {
      expression(0);
      expect("]");
      steps_.insert(steps_.end(), {{0, readConstant}, {.combine = readByte}});
    } else if (accept("!")) {
      expression(kOperandPrecedence);
      steps_.insert(steps_.end(), {{0, readConstant}, {.combine = applyOperator<std::equal_to<>>}});
    } else {
      steps_.push_back(word());
    }
  }

  /// Octo's labels may contain any punctuation, so the longest known one wins over a subtraction.
  [[nodiscard]] const Names::value_type* longestName() const {
    const Names::value_type* longest = nullptr;
    for (const auto& entry : names_) {
      const size_t size = entry.first.size();
      const bool matches =
          rest_.starts_with(entry.first) && (size == rest_.size() || !isWordLetter(rest_[size]));
      if (matches && size > 0 && (longest == nullptr || size > longest->first.size())) longest = &entry;
    }
    return longest;
  }

  static std::optional<Step> builtIn(std::string word) {
    for (char& letter : word) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    for (const MachinePart& part : kMachineParts) {
      if (word == part.name) return Step{0, part.read};
    }
    if (word.size() == 2 && word[0] == 'v') {
      if (const auto index = digitsValue(word.substr(1), 16)) return Step{*index, readRegister};
    }
    const auto number = word.starts_with("0x")   ? digitsValue(word.substr(2), 16)
                        : word.starts_with("0b") ? digitsValue(word.substr(2), 2)
                                                 : digitsValue(word, 10);
    if (number) return Step{*number, readConstant};
    return std::nullopt;
  }

  Step word() {
    const std::string text(rest_.begin(), std::find_if_not(rest_.begin(), rest_.end(), isWordLetter));
    const std::optional<Step> known = builtIn(text);
    const auto* label = longestName();
    if (label != nullptr && (!known || label->first.size() > text.size())) {
      rest_.remove_prefix(label->first.size());
      return {label->second, readConstant};
    }
    if (text.empty()) fail("a register, label or number");
    if (!known) {
      throw InputError(fmt::format("'{}' is not a register, label or number{}", text,
                                   digitsValue(text, 16) && !digitsValue(text, 10) ? "; hex needs 0x" : ""));
    }
    rest_.remove_prefix(text.size());
    return *known;
  }

  std::string_view rest_;
  const Names& names_;
  std::vector<Step> steps_;
  size_t nesting_ = 0;
};

Expression::Expression(std::string_view text, const Names& names)
    : text_(text), steps_(Parser(text, names).parse()) {}

uint64_t Expression::evaluate(const Machine& machine) const {
  std::array<uint64_t, kMaxNesting + 1> stack{};
  size_t depth = 0;
  for (const Step& step : steps_) {
    if (step.read != nullptr) {
      stack[depth++] = step.read(machine, step.operand);
    } else {
      --depth;
      stack[depth - 1] = step.combine(machine, stack[depth - 1], stack[depth]);
    }
  }
  return stack[0];
}

}  // namespace hot8::session
