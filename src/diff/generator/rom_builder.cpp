#include "diff/generator/rom_builder.hpp"

#include <utility>

namespace hot8::diff {

uint16_t encode(Op op, std::initializer_list<unsigned> operands) {
  const OpcodeInfo& row = info(op);
  const unsigned* operand = operands.begin();
  const auto next = [&] { return operand == operands.end() ? 0 : *operand++; };
  unsigned fields = 0;
  if (row.pattern[1] == 'X') fields |= next() << 8;
  if (row.pattern[2] == 'Y') fields |= next() << 4;
  if (row.pattern[3] == 'N') fields |= next();
  return static_cast<uint16_t>(row.match() | (fields & ~row.mask()));
}

Label RomBuilder::newLabel() {
  addresses_.push_back(0);
  return {addresses_.size() - 1};
}

Label RomBuilder::labelHere() {
  const Label label = newLabel();
  bind(label);
  return label;
}

void RomBuilder::word(unsigned value) {
  byte(value >> 8);
  byte(value);
}

void RomBuilder::emit(Op op, Label target, unsigned offset) {
  emit(op, {offset});
  if (op == Op::SetIndexLong) word(offset);
  references_.push_back({bytes_.size() - 2, target});
}

std::vector<uint8_t> RomBuilder::finish() {
  for (const Reference& reference : references_) {
    uint8_t* word = &bytes_[reference.position];
    const unsigned value = (word[0] << 8 | word[1]) + addresses_[reference.target.index];
    word[0] = static_cast<uint8_t>(value >> 8);
    word[1] = static_cast<uint8_t>(value);
  }
  return std::move(bytes_);
}

}  // namespace hot8::diff
