// Statements that rewrite the program, always into something that still runs.
#include "diff/generator/writer.hpp"

namespace hot8::diff {

/// Stores registers from V0 up, by one of the routes that a recompiler has to watch.
void Writer::storeAt(Label site, unsigned offset, unsigned bytes) {
  if (offset > 0 && random_.oneIn(4)) {
    rom_.emit(Op::SetIndex, site);
    rom_.emit(Op::SetImm, {kFlag, offset});
    rom_.emit(Op::AddIndex, {kFlag});
  } else {
    rom_.emit(pickOp({Op::SetIndex, Op::SetIndex, Op::SetIndexLong}), site, offset);
  }
  if (random_.oneIn(5)) {
    // On most rounds the store goes to harmless data, so its address is not a constant.
    rom_.emit(Op::Random, {kFlag, random_.pick({1U, 15U, 63U})});
    rom_.emit(Op::SkipEqImm, {kFlag, 0});
    rom_.emit(Op::SetIndex, data_);
  }
  if (has(Op::SaveRange) && random_.oneIn(3)) {
    rom_.emit(Op::SaveRange, {0, bytes - 1});
  } else {
    rom_.emit(Op::Save, {bytes - 1});
  }
}

void Writer::changingValue(unsigned reg) {
  switch (random_.below(4)) {
    case 0: return rom_.emit(Op::Move, {reg, source()});
    case 1: return rom_.emit(Op::SetImm, {reg, value()});
    case 2: return rom_.emit(Op::AddImm, {reg, value()});
    default: return rom_.emit(Op::Random, {reg, random_.pick({1U, 0x0FU, 0xFFU})});
  }
}

void Writer::patched(const std::function<void()>& code, const std::function<void(Label)>& patch) {
  const Label site = rom_.newLabel();
  const auto writeCode = [this, site, code] {
    rom_.bind(site);
    code();
  };
  // A rare patch finds the code compiled as if it were constant; a frequent one changes how it is compiled.
  const auto writePatch = [&] {
    const Label end = rom_.newLabel();
    if (random_.oneIn(2)) {
      const unsigned reg = random_.pick(variables_);
      rom_.emit(Op::Random, {reg, random_.pick({0x03U, 0x0FU, 0x3FU})});
      rom_.emit(Op::SkipEqImm, {reg, 0});
      rom_.emit(Op::Jump, end);
    }
    patch(site);
    rom_.bind(end);
  };

  switch (random_.below(4)) {
    case 0:  // The very next instruction.
      writePatch();
      writeCode();
      break;
    case 1:  // Further on.
      writePatch();
      pointAtData();
      block(2);
      writeCode();
      break;
    case 2:  // Code that has just run.
      writeCode();
      writePatch();
      break;
    default: {  // A callee, which is likely to be inlined on both sides of the patch.
      const Label callee = outOfLine([this, writeCode] {
        writeCode();
        rom_.emit(Op::Return);
      });
      if (random_.oneIn(2)) rom_.emit(Op::Call, callee);
      writePatch();
      rom_.emit(Op::Call, callee);
    }
  }
  if (careless_) pointAtData();
}

void Writer::patchOperand() {
  const Op op = random_.pick({Op::SetImm, Op::AddImm, Op::Random, Op::SkipEqImm, Op::SkipNeImm, Op::Draw});
  patched(
      [this, op] {
        rom_.emit(op, {target(), value() & 15});
        arithmetic();
      },
      [this](Label site) {
        changingValue(0);
        storeAt(site, 1, 1);
      });
}

void Writer::patchOpcode() {
  patched(
      [this] {
        rom_.emit(Op::AddImm, {target(), value()});
        arithmetic();
      },
      [this](Label site) {
        if (random_.oneIn(2)) {
          // 6XNN or 7XNN, or 3XNN or 4XNN, with X from 0 to 3.
          const bool skips = random_.oneIn(3);
          rom_.emit(Op::Random, {0, random_.pick({0x10U, 0x03U, 0x13U})});
          rom_.emit(Op::AddImm, {0, skips ? 0x30U : 0x60U});
          return storeAt(site, 0, 1);
        }
        const auto setWord = [this] {
          const uint16_t word = arithmeticWord();
          rom_.emit(Op::SetImm, {0, word / 256U});
          rom_.emit(Op::SetImm, {1, word % 256U});
        };
        const Label chosen = rom_.newLabel();
        setWord();
        rom_.emit(Op::Random, {kFlag, random_.pick({1U, 15U})});
        rom_.emit(Op::SkipEqImm, {kFlag, 0});
        rom_.emit(Op::Jump, chosen);
        setWord();
        rom_.bind(chosen);
        storeAt(site, 0, 2);
      });
}

/// Octo's idiom for a pointer: rewriting the operand of ANNN.
void Writer::patchPointer() {
  patched(
      [this] {
        rom_.emit(Op::SetIndex, {0xE00});
        random_.oneIn(2) ? load() : random_.oneIn(2) ? store() : draw();
      },
      [this](Label site) {
        rom_.emit(Op::Random, {0, 1});
        rom_.emit(Op::AddImm, {0, config_.loadAddress() == 0 ? 0xADU : 0xAEU});
        changingValue(1);
        storeAt(site, 0, 2);
      });
}

/// Rewrites a jump or a call to lead to one of four instructions in a row.
void Writer::patchJump() {
  const Op op = random_.pick({Op::Jump, Op::Call});
  const Label end = rom_.newLabel();
  rom_.emit(Op::Jump, end);
  // Adding to the low byte of the address must not carry.
  while (rom_.here() % 256 > 0xF8) rom_.byte(0);
  const unsigned first = rom_.here();
  const Label resume = rom_.newLabel();
  for (unsigned count = 0; count < 4; ++count) arithmetic();
  op == Op::Call ? rom_.emit(Op::Return) : rom_.emit(Op::Jump, resume);
  rom_.bind(end);

  patched(
      [this, op, first, resume] {
        rom_.emit(op, {first});
        rom_.bind(resume);
      },
      [this, op, first](Label site) {
        const unsigned bytes = random_.between(1, 2);
        rom_.emit(Op::SetImm, {0, encode(op, {first}) / 256U});
        rom_.emit(Op::Random, {bytes - 1, 6});
        rom_.emit(Op::AddImm, {bytes - 1, first % 256});
        storeAt(site, 2 - bytes, bytes);
      });
}

/// Changes a sprite that is otherwise constant, and so may have been folded into the code.
void Writer::patchSprite() {
  const unsigned height = random_.pick({0, 1, 1, 2, 3, 5, 8});
  const unsigned size = height == 0 ? 32 : height * random_.between(1, 2);
  const Label sprite = outOfLine([this, size] {
    for (unsigned count = 0; count < size + 2; ++count) rom_.byte(value());
  });
  patched(
      [this, sprite, height] {
        rom_.emit(Op::SetIndex, sprite);
        rom_.emit(Op::Draw, {source(), source(), height});
      },
      [this, sprite, size](Label /*site*/) {
        changingValue(0);
        const unsigned row = random_.oneIn(2) ? size - 1 : random_.below(size);
        if (!random_.oneIn(4)) return storeAt(sprite, row, 1);
        rom_.emit(Op::SetIndex, sprite, row);
        rom_.emit(Op::Bcd, {0});
      });
}

void Writer::patchLongPointer() {
  if (!has(Op::SetIndexLong)) return arithmetic();
  patched(
      [this] {
        rom_.emit(Op::SetIndexLong, data_);
        random_.oneIn(2) ? load() : draw();
      },
      [this](Label site) {
        const unsigned bytes = random_.between(1, 2);
        changingValue(0);
        storeAt(site, bytes == 2 ? 2 : random_.between(2, 3), bytes);
      });
}

/// Turns the word after a skip into F000 and back, which changes how far the skip goes.
void Writer::patchSkippedSize() {
  if (!has(Op::SetIndexLong)) return arithmetic();
  patched(
      [this] {
        anySkip();
        rom_.emit(Op::AddImm, {0, 0});
        arithmetic();
      },
      [this](Label site) {
        rom_.emit(Op::Random, {0, 0x80});
        rom_.emit(Op::AddImm, {0, 0x70});
        storeAt(site, 2, 1);
      });
}

/// Stores over code the bytes that it already has.
void Writer::rewriteUnchanged() {
  patched([this] { arithmeticRun(); },
          [this](Label site) {
            const unsigned bytes = random_.between(1, 4);
            rom_.emit(Op::SetIndex, site);
            rom_.emit(Op::Load, {bytes - 1});
            storeAt(site, 0, bytes);
          });
}

/// Stores into a table whose first entry is an operand in a subroutine that seldom runs. The store is likely
/// to be compiled first, while there seems to be no code in its reach.
void Writer::patchLateCode() {
  constexpr unsigned kLastEntry = 0x7C;
  const Label site = rom_.newLabel();
  const Label callee = rom_.newLabel();
  const Label top = rom_.newLabel();
  const Label start = rom_.newLabel();
  rom_.emit(Op::Jump, start);
  rom_.bind(callee);
  rom_.emit(Op::SetImm, {kFlag, 0});
  rom_.bind(top);
  rom_.emit(Op::AddImm, {kFlag, 8});
  rom_.emit(Op::SkipNeImm, {kFlag, 0});
  rom_.emit(Op::Return);
  rom_.bind(site);
  rom_.emit(Op::AddImm, {1, value()});
  rom_.emit(Op::Jump, top);
  for (unsigned count = 0; count < kLastEntry; ++count) rom_.byte(0);

  rom_.bind(start);
  rom_.emit(Op::Random, {kFlag, kLastEntry});
  rom_.emit(Op::SetIndex, site, 1);
  rom_.emit(Op::AddIndex, {kFlag});
  changingValue(0);
  rom_.emit(Op::Save, {0});
  rom_.emit(Op::Random, {kFlag, random_.pick({15U, 31U})});
  rom_.emit(Op::SkipNeImm, {kFlag, 0});
  rom_.emit(Op::Call, callee);
  if (careless_) pointAtData();
}

/// Writes a subroutine at run time and calls it. It lies across the end of 4 KiB, where PC wraps.
void Writer::buildCode() {
  const unsigned address = 0x1000 - random_.between(1, 4);
  rom_.emit(Op::SetImm, {0, encode(Op::AddImm, {target()}) / 256U});
  changingValue(1);
  rom_.emit(Op::SetImm, {2, 0x00});
  rom_.emit(Op::SetImm, {3, 0xEE});
  rom_.emit(Op::SetIndex, {address});
  rom_.emit(Op::Save, {3});
  rom_.emit(Op::Call, {address});
  if (careless_) pointAtData();
}

}  // namespace hot8::diff
