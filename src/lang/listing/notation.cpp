#include "lang/listing/notation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "lang/oc8/line.hpp"
#include "lang/octo/symbols.hpp"

namespace hot8::lang {
namespace {

std::string octoName(std::string_view name) {
  std::string legal(name);
  const auto splitsWord = [](char c) { return static_cast<uint8_t>(c) <= ' ' || c == '#' || c == '"'; };
  std::replace_if(legal.begin(), legal.end(), splitsWord, '_');
  const bool likeNumber = integerValue(legal) || legal.find_first_not_of("-.0123456789") == std::string::npos;
  return likeNumber || octo::hasMeaning(legal) ? "_" + legal : legal;
}

std::optional<std::string> octoInstruction(Instruction in, uint16_t next, std::string_view target) {
  if (in.op == Op::Halt || in.op == Op::Invalid || (in.op == Op::Planes && in.x() > 3)) return std::nullopt;
  if (in.op == Op::Call && !target.empty()) return std::string(target);
  return textWithTarget(in, next, target);
}

std::string oc8Name(std::string_view name) {
  std::string legal(name);
  std::replace_if(
      legal.begin(), legal.end(), [](char c) { return !oc8::isNameCharacter(c); }, '_');
  return oc8::isName(legal) ? legal : "_" + legal;
}

std::optional<std::string> oc8Instruction(Instruction in, uint16_t /*next*/, std::string_view target) {
  const auto* form = std::find_if(oc8::kForms.begin(), oc8::kForms.end(),
                                  [&](const oc8::Form& candidate) { return candidate.op == in.op; });
  if (form == oc8::kForms.end()) return std::nullopt;
  const std::string address = target.empty() ? fmt::format("0x{:03X}", in.nnn()) : std::string(target);
  std::vector<std::string> operands;
  for (const oc8::Operand operand : form->operands) {
    switch (operand) {
      using enum oc8::Operand;
      case None: break;
      case Vx: operands.push_back(fmt::format("V{:X}", in.x())); break;
      case Vy: operands.push_back(fmt::format("V{:X}", in.y())); break;
      case N: operands.push_back(fmt::to_string(in.n())); break;
      case Nn: operands.push_back(fmt::to_string(in.nn())); break;
      case Nnn: operands.push_back(address); break;
      case NnnPlusV0: operands.push_back(address + "(V0)"); break;
      case I: operands.emplace_back("I"); break;
      case Dt: operands.emplace_back("DT"); break;
      case St: operands.emplace_back("ST"); break;
    }
  }
  return fmt::format("{:<5} {}", form->mnemonic, fmt::join(operands, ", "));
}

constexpr Notation kOctoNotation{"main", ": {0}", ":next {0}", ":const {0} 0x{1:03X}",
                                 "{}",   " ",     octoName,    octoInstruction};
constexpr Notation kOc8Notation{oc8::kEntry, "{0}:", "",      ".equ {0}, 0x{1:03X}",
                                ".byte {}",  ", ",   oc8Name, oc8Instruction};

}  // namespace

const Notation& notation(Syntax syntax) { return syntax == Syntax::Octo ? kOctoNotation : kOc8Notation; }

std::optional<unsigned> addressOperand(Instruction in, uint16_t next) {
  if (in.op == Op::SetIndexLong) return next;
  if (in.op != Op::Invalid && info(in.op).pattern.ends_with("NNN")) return in.nnn();
  return std::nullopt;
}

std::string textWithTarget(Instruction in, uint16_t next, std::string_view target) {
  std::string text = toText(in, next);
  // An address is always the last word.
  if (!target.empty()) text.replace(text.rfind(' ') + 1, std::string::npos, target);
  return text;
}

}  // namespace hot8::lang
