// The oc8 syntax as one table, which the assembler reads from left to right and the disassembler from
// right to left. The source operand comes first.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "core/opcodes.hpp"

namespace hot8::lang::oc8 {

/// The label at which a program starts, if it has one.
inline constexpr std::string_view kEntry = "_start";

enum class Operand : uint8_t { None, Vx, Vy, N, Nn, Nnn, NnnPlusV0, I, Dt, St };

struct Form {
  std::string_view mnemonic;
  std::array<Operand, 3> operands;
  Op op;
};

inline constexpr auto kForms = [] {
  using enum Operand;
  return std::to_array<Form>({
      {"sys", {Nnn}, Op::Sys},
      {"cls", {}, Op::Clear},
      {"ret", {}, Op::Return},
      {"jmp", {Nnn}, Op::Jump},
      {"jmp", {NnnPlusV0}, Op::JumpOffset},
      {"call", {Nnn}, Op::Call},
      {"skpe", {Nn, Vx}, Op::SkipEqImm},
      {"skpe", {Vy, Vx}, Op::SkipEq},
      {"skpne", {Nn, Vx}, Op::SkipNeImm},
      {"skpne", {Vy, Vx}, Op::SkipNe},
      {"skpp", {Vx}, Op::SkipKey},
      {"skpnp", {Vx}, Op::SkipNotKey},
      {"mov", {Nn, Vx}, Op::SetImm},
      {"mov", {Vy, Vx}, Op::Move},
      {"mov", {Nnn, I}, Op::SetIndex},
      {"mov", {Dt, Vx}, Op::GetDelay},
      {"mov", {Vx, Dt}, Op::SetDelay},
      {"mov", {Vx, St}, Op::SetSound},
      {"movm", {Vx, I}, Op::Save},
      {"movm", {I, Vx}, Op::Load},
      {"add", {Nn, Vx}, Op::AddImm},
      {"add", {Vy, Vx}, Op::Add},
      {"add", {Vx, I}, Op::AddIndex},
      {"or", {Vy, Vx}, Op::Or},
      {"and", {Vy, Vx}, Op::And},
      {"xor", {Vy, Vx}, Op::Xor},
      {"sub", {Vy, Vx}, Op::Sub},
      {"subn", {Vy, Vx}, Op::SubReverse},
      {"shr", {Vy, Vx}, Op::ShiftRight},
      {"shl", {Vy, Vx}, Op::ShiftLeft},
      {"rand", {Nn, Vx}, Op::Random},
      {"draw", {Vx, Vy, N}, Op::Draw},
      {"waitk", {Vx}, Op::WaitKey},
      {"ldhs", {Vx}, Op::SmallGlyph},
      {"ldbcd", {Vx}, Op::Bcd},
  });
}();
static_assert(kForms.size() == 35);

/// Other spellings, each with the mnemonic in kForms that it means.
inline constexpr std::array<std::array<std::string_view, 2>, 7> kSynonyms{{
    {"skipne", "skpne"},
    {"skipn", "skpne"},
    {"skpn", "skpne"},
    {"skpkp", "skpp"},
    {"skpkn", "skpnp"},
    {"fspr", "ldhs"},
    {"bcd", "ldbcd"},
}};

}  // namespace hot8::lang::oc8
