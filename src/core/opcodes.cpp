#include "core/opcodes.hpp"

#include <fmt/format.h>

namespace hot8 {
namespace {

constexpr bool tableIsInOrder() {
  for (size_t row = 0; row < kOpcodes.size(); ++row) {
    if (static_cast<size_t>(kOpcodes[row].op) != row) return false;
  }
  return true;
}
static_assert(tableIsInOrder());

void enter(DecodeTable& table, const OpcodeInfo& row) {
  const unsigned match = row.match();
  const unsigned operandBits = ~row.mask() & 0xFFFFU;
  unsigned operands = 0;
  do {  // Visits every subset of operandBits.
    table[match | operands] = row.op;
    operands = (operands - operandBits) & operandBits;
  } while (operands != 0);
}

}  // namespace

DecodeTable makeDecodeTable(Isa isa, Variant variant) {
  DecodeTable table;
  table.fill(Op::Invalid);
  for (auto row = kOpcodes.rbegin(); row != kOpcodes.rend(); ++row) {
    if (row->isa <= isa) enter(table, *row);
  }
  for (const ExtraOpcode& extra : kExtraOpcodes) {
    if (extra.variant == variant) enter(table, extra.info);
  }
  return table;
}

Instruction decode(uint16_t word, Isa isa, Variant variant) {
  static constexpr auto kPatterns = [] {
    std::array<std::array<uint16_t, 2>, kOpcodes.size()> patterns{};
    for (const OpcodeInfo& row : kOpcodes) patterns[static_cast<size_t>(row.op)] = {row.mask(), row.match()};
    return patterns;
  }();
  for (const ExtraOpcode& extra : kExtraOpcodes) {
    if (extra.variant == variant && (word & extra.info.mask()) == extra.info.match())
      return {extra.info.op, word};
  }
  for (size_t row = 0; row < kOpcodes.size(); ++row) {
    if ((word & kPatterns[row][0]) == kPatterns[row][1] && kOpcodes[row].isa <= isa)
      return {kOpcodes[row].op, word};
  }
  return {Op::Invalid, word};
}

std::string toText(Instruction in, uint16_t next) {
  if (in.op == Op::Invalid) return fmt::format("0x{:02X} 0x{:02X}", in.word >> 8, in.nn());
  return fmt::format(fmt::runtime(info(in.op).text), fmt::arg("vx", fmt::format("v{:x}", in.x())),
                     fmt::arg("vy", fmt::format("v{:x}", in.y())), fmt::arg("x", in.x()),
                     fmt::arg("n", in.n()), fmt::arg("nn", in.nn()),
                     fmt::arg("nnn", fmt::format("0x{:03X}", in.nnn())),
                     fmt::arg("long", fmt::format("0x{:04X}", next)));
}

std::string_view name(Isa isa) {
  constexpr std::array<std::string_view, 3> kNames{"CHIP-8", "SUPER-CHIP", "XO-CHIP"};
  return kNames[static_cast<size_t>(isa)];
}

}  // namespace hot8
