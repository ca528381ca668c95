// Just enough of an assembler for the generator: words from the opcode table, and labels.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <vector>

#include "core/opcodes.hpp"

namespace hot8::diff {

/// The operands are the pattern's X, Y and N, NN or NNN, in that order. Missing ones are 0.
uint16_t encode(Op op, std::initializer_list<unsigned> operands = {});

struct Label {
  size_t index = 0;
};

class RomBuilder {
 public:
  explicit RomBuilder(unsigned origin) : origin_(origin) {}

  [[nodiscard]] unsigned here() const { return origin_ + static_cast<unsigned>(bytes_.size()); }

  Label newLabel();
  void bind(Label label) { addresses_[label.index] = here(); }
  Label labelHere();

  void byte(unsigned value) { bytes_.push_back(static_cast<uint8_t>(value)); }
  void word(unsigned value);
  void emit(Op op, std::initializer_list<unsigned> operands = {}) { word(encode(op, operands)); }
  /// An instruction whose operand is the address `offset` bytes past a label. F000 NNNN is one.
  void emit(Op op, Label target, unsigned offset = 0);

  /// Every label in use must be bound.
  std::vector<uint8_t> finish();

 private:
  struct Reference {
    size_t position;
    Label target;
  };

  unsigned origin_;
  std::vector<uint8_t> bytes_;
  std::vector<unsigned> addresses_;
  std::vector<Reference> references_;
};

}  // namespace hot8::diff
