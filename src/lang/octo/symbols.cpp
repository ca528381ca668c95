#include "lang/octo/symbols.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

namespace hot8::lang::octo {
namespace {

// clang-format off
constexpr auto kKeywords = std::to_array<std::string_view>({
    ":", ";", ":=", "+=", "-=", "=-", "|=", "&=", "^=", ">>=", "<<=", "==", "!=", "<", ">", "<=", ">=", "{", "}",
    "-key", "again", "audio", "bcd", "begin", "bighex", "buzzer", "clear", "delay", "else", "end", "hex",
    "hires", "i", "if", "jump", "jump0", "key", "load", "loadflags", "loop", "lores", "native", "pitch",
    "plane", "random", "return", "save", "saveflags", "scroll-down", "scroll-left", "scroll-right", "scroll-up",
    "sprite", "then", "while", ":alias", ":assert", ":breakpoint", ":byte", ":calc", ":call", ":const", ":macro",
    ":monitor", ":next", ":org", ":pointer", ":proto", ":stringmode", ":unpack"});

/// For each keypad key, the constant named after its place on a QWERTY keyboard.
constexpr std::array<std::string_view, 16> kKeyConstants{
    "OCTO_KEY_X", "OCTO_KEY_1", "OCTO_KEY_2", "OCTO_KEY_3", "OCTO_KEY_Q", "OCTO_KEY_W", "OCTO_KEY_E", "OCTO_KEY_A",
    "OCTO_KEY_S", "OCTO_KEY_D", "OCTO_KEY_Z", "OCTO_KEY_C", "OCTO_KEY_4", "OCTO_KEY_R", "OCTO_KEY_F", "OCTO_KEY_V"};
// clang-format on

constexpr std::array<std::string_view, 2> kUnpackAliases{"unpack-hi", "unpack-lo"};

bool listed(std::span<const std::string_view> words, std::string_view word) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

}  // namespace

bool isReserved(std::string_view word) { return registerNumber(word) || listed(kKeywords, word); }

bool hasMeaning(std::string_view word) {
  // These two came late to the language, and older programs use them as names.
  if (word == "exit" || word == "long") return true;
  return isReserved(word) || listed(kKeyConstants, word) || listed(kUnpackAliases, word);
}

Symbols::Symbols(Tokens& tokens, Image& image) : tokens_(tokens), image_(image) {
  for (unsigned key = 0; key < kKeyConstants.size(); ++key) {
    symbols_[kKeyConstants[key]] = {Kind::Constant, static_cast<double>(key)};
  }
  symbols_[kUnpackAliases[0]] = {Kind::Alias, 0};
  symbols_[kUnpackAliases[1]] = {Kind::Alias, 1};
}

Token Symbols::newName() {
  const Token name = tokens_.text("a name");
  if (isReserved(name.text)) {
    tokens_.fail(name, fmt::format("{} is reserved, and cannot be a name", quote(name.text)));
  }
  return name;
}

void Symbols::define(const Token& name, const Symbol& symbol) {
  constexpr std::array<std::string_view, 4> kKinds{"a label", "a constant", "a :calc constant", "an alias"};
  const auto [entry, isNew] = symbols_.try_emplace(name.text, symbol);
  const Kind old = entry->second.kind;
  if (!isNew && (old != symbol.kind || old == Kind::Label || old == Kind::Constant)) {
    tokens_.fail(name, fmt::format("{} is already {}", quote(name.text), kKinds[static_cast<size_t>(old)]));
  }
  entry->second = symbol;
}

void Symbols::defineLabel(const Token& name, unsigned address) {
  define(name, {Kind::Label, static_cast<double>(address)});
  const auto waiting = references_.extract(name.text);
  if (waiting.empty()) return;
  for (const Reference& reference : waiting.mapped()) {
    if (!reference.slot.range->holds(address)) {
      tokens_.fail(reference.token, fmt::format("{} is at 0x{:X}, which does not fit in {}", quote(name.text),
                                                address, reference.slot.range->name));
    }
    fill(reference.slot, address);
  }
}

void Symbols::defineConstant(const Token& name, double value) { define(name, {Kind::Constant, value}); }

void Symbols::defineCalculated(const Token& name, double value) { define(name, {Kind::Calculated, value}); }

void Symbols::defineAlias(const Token& name, unsigned reg) {
  define(name, {Kind::Alias, static_cast<double>(reg)});
}

std::optional<unsigned> Symbols::findRegister(const Token& token) const {
  if (!token.isText()) return std::nullopt;
  const auto symbol = symbols_.find(token.text);
  if (symbol == symbols_.end() || symbol->second.kind != Kind::Alias) return registerNumber(token.text);
  return static_cast<unsigned>(symbol->second.value);
}

std::optional<double> Symbols::findValue(const Token& token) const {
  if (token.kind == Token::Kind::Number) return token.number;
  const auto symbol = token.isText() ? symbols_.find(token.text) : symbols_.end();
  if (symbol == symbols_.end() || symbol->second.kind == Kind::Alias) return std::nullopt;
  return symbol->second.value;
}

unsigned Symbols::reg(const Token& token) const {
  if (const std::optional<unsigned> number = findRegister(token)) return *number;
  tokens_.failExpected("a register", token);
}

double Symbols::value(const Token& token, std::string_view what) const {
  if (const std::optional<double> number = findValue(token)) return *number;
  if (!token.isText() || isReserved(token.text) || findRegister(token)) tokens_.failExpected(what, token);
  tokens_.fail(token, fmt::format("{} is not defined before this point", quote(token.text)));
}

unsigned Symbols::value(const Token& token, const Range& range) const {
  const double number = std::trunc(value(token, "a number"));
  if (!range.holds(number)) tokens_.fail(token, range.complaint(number));
  return static_cast<unsigned>(number < 0 ? number + 256 : number);
}

void Symbols::refer(const Token& token, const Slot& slot) {
  if (token.isText() && !symbols_.contains(token.text) && !isReserved(token.text)) {
    references_[token.text].push_back({token, slot});
  } else {
    fill(slot, value(token, *slot.range));
  }
}

void Symbols::fill(const Slot& slot, unsigned address) {
  if (slot.shape == Slot::Shape::Word) {
    image_.patchWord(slot.address, address);
  } else {
    image_.patchByte(slot.address + 1, address >> 8);
    image_.patchByte(slot.address + 3, address);
  }
}

void Symbols::checkReferences() const {
  const Token* first = nullptr;
  for (const auto& [name, uses] : references_) {
    if (first == nullptr || uses.front().token.offset < first->offset) first = &uses.front().token;
  }
  if (first == nullptr) return;
  tokens_.fail(*first, symbols_.contains(first->text)
                           ? fmt::format("{} is used before its definition, which only a label may be",
                                         quote(first->text))
                           : fmt::format("{} is not defined", quote(first->text)));
}

}  // namespace hot8::lang::octo
