#include "interp/interpreter.hpp"

#include <algorithm>

#include "interp/graphics.hpp"

namespace hot8::interp {
namespace {

bool faults(const Machine& m, Op op) {
  return op == Op::Invalid || (op == Op::Sys && !m.config.quirks.ignoreSys) ||
         (op == Op::Call && m.sp == kStackDepth) || (op == Op::Return && m.sp == 0);
}

void jump(Machine& m, unsigned address) { m.pc = address & m.config.addressMask(); }

void skipIf(Machine& m, bool condition) {
  if (condition) jump(m, m.pc + m.instructionAt(m.pc).size());
}

void setWithFlag(Machine& m, unsigned x, unsigned result, bool flag) {
  m.v[x] = result;
  m.v[0xF] = flag ? 1 : 0;
  if (m.config.quirks.vfOrder) m.v[x] = result;
}

void setLogical(Machine& m, unsigned x, unsigned result) {
  m.v[x] = result;
  if (m.config.quirks.logic) m.v[0xF] = 0;
}

/// Copies the registers from `first` to `last`, which may count downwards, to or from the memory at I.
void transfer(Machine& m, unsigned first, unsigned last, bool save) {
  const unsigned count = std::max(first, last) - std::min(first, last) + 1;
  for (unsigned offset = 0; offset < count; ++offset) {
    uint8_t& reg = m.v[first <= last ? first + offset : first - offset];
    if (save) {
      m.at(m.i + offset) = reg;
    } else {
      reg = m.at(m.i + offset);
    }
  }
}

/// PC already points past the opcode word.
void perform(Machine& m, Instruction in) {
  const Quirks& quirks = m.config.quirks;
  const unsigned x = in.x();
  const unsigned vx = m.v[x];
  const unsigned vy = m.v[in.y()];
  const unsigned shifted = quirks.shift ? vx : vy;

  switch (in.op) {
    case Op::Halt:
    case Op::Exit: m.status = Status::Halted; break;
    case Op::Sys:
    case Op::Invalid: break;

    case Op::Jump: jump(m, in.nnn()); break;
    case Op::JumpOffset: jump(m, in.nnn() + (quirks.jump ? vx : m.v[0])); break;
    case Op::Call:
      m.stack[m.sp++] = m.pc;
      jump(m, in.nnn());
      break;
    case Op::Return: jump(m, m.stack[--m.sp]); break;
    case Op::SkipEqImm: skipIf(m, vx == in.nn()); break;
    case Op::SkipNeImm: skipIf(m, vx != in.nn()); break;
    case Op::SkipEq: skipIf(m, vx == vy); break;
    case Op::SkipNe: skipIf(m, vx != vy); break;

    case Op::SetImm: m.v[x] = in.nn(); break;
    case Op::AddImm: m.v[x] = vx + in.nn(); break;
    case Op::Move: m.v[x] = vy; break;
    case Op::Or: setLogical(m, x, vx | vy); break;
    case Op::And: setLogical(m, x, vx & vy); break;
    case Op::Xor: setLogical(m, x, vx ^ vy); break;
    case Op::Add: setWithFlag(m, x, vx + vy, vx + vy > 0xFF); break;
    case Op::Sub: setWithFlag(m, x, vx - vy, vx >= vy); break;
    case Op::SubReverse: setWithFlag(m, x, vy - vx, vy >= vx); break;
    case Op::ShiftRight: setWithFlag(m, x, shifted >> 1, (shifted & 1) != 0); break;
    case Op::ShiftLeft: setWithFlag(m, x, shifted << 1, (shifted & 0x80) != 0); break;
    case Op::Random:
      m.random = m.random * kRandomMultiplier + kRandomIncrement;
      m.v[x] = m.random >> 56 & in.nn();
      break;

    case Op::SetIndex: m.i = in.nnn(); break;
    case Op::SetIndexLong:
      m.i = m.wordAt(m.pc);
      jump(m, m.pc + 2);
      break;
    case Op::AddIndex:
      if (quirks.indexOverflow) m.v[0xF] = m.i + vx > 0xFFF ? 1 : 0;
      m.i += vx;
      break;
    case Op::SmallGlyph: m.i = (vx & 15) * 5; break;
    case Op::LargeGlyph: m.i = kLargeFontAddress + (vx & 15) * 10; break;
    case Op::Bcd:
      m.at(m.i) = vx / 100;
      m.at(m.i + 1) = vx / 10 % 10;
      m.at(m.i + 2) = vx % 10;
      break;
    case Op::Save:
    case Op::Load:
      transfer(m, 0, x, in.op == Op::Save);
      if (quirks.loadStore == LoadStore::XPlusOne) m.i += x + 1;
      if (quirks.loadStore == LoadStore::X) m.i += x;
      break;
    case Op::SaveRange:
    case Op::LoadRange: transfer(m, x, in.y(), in.op == Op::SaveRange); break;
    case Op::SaveFlags: std::copy_n(m.v.begin(), x + 1, m.flags.begin()); break;
    case Op::LoadFlags: std::copy_n(m.flags.begin(), x + 1, m.v.begin()); break;

    case Op::SkipKey: skipIf(m, (m.keys >> (vx & 15) & 1) != 0); break;
    case Op::SkipNotKey: skipIf(m, (m.keys >> (vx & 15) & 1) == 0); break;
    case Op::WaitKey:
      m.status = Status::Waiting;
      m.waitRegister = x;
      break;

    case Op::GetDelay: m.v[x] = m.dt; break;
    case Op::SetDelay: m.dt = vx; break;
    case Op::SetSound: m.st = vx; break;
    case Op::Pitch: m.pitch = vx; break;
    case Op::Audio:
      for (unsigned offset = 0; offset < m.pattern.size(); ++offset) m.pattern[offset] = m.at(m.i + offset);
      m.hasPattern = true;
      break;

    case Op::Draw:
      m.v[0xF] = drawSprite(m, vx, vy, in.n());
      if (quirks.vblank && !(m.config.legacyDisplay() && m.hires)) m.frameCut = true;
      break;
    case Op::Clear: clear(m); break;
    case Op::ScrollDown: scroll(m, 0, static_cast<int>(in.n())); break;
    case Op::ScrollUp: scroll(m, 0, -static_cast<int>(in.n())); break;
    case Op::ScrollRight: scroll(m, 4, 0); break;
    case Op::ScrollLeft: scroll(m, -4, 0); break;
    case Op::Planes: m.planes = x & 3; break;
    case Op::LowRes:
    case Op::HighRes:
      m.hires = in.op == Op::HighRes;
      if (!m.config.legacyDisplay()) m.display = {};
      break;
  }
}

}  // namespace

void step(Machine& machine) {
  const Instruction instruction = machine.instructionAt(machine.pc);
  if (faults(machine, instruction.op)) {
    machine.status = Status::Fault;
    return;
  }
  jump(machine, machine.pc + 2);
  perform(machine, instruction);
  ++machine.instructions;
  ++machine.frameUsed;
}

bool interpret(Machine& machine, uint64_t budget, const Traps& traps, uint64_t& count) {
  const uint64_t before = machine.instructions;
  const bool debugging = !traps.empty();
  bool trapped = false;
  for (; budget > 0 && machine.status == Status::Running && !machine.frameCut; --budget) {
    trapped = debugging && traps.hit(machine);
    if (trapped) break;
    step(machine);
  }
  count += machine.instructions - before;
  return !trapped;
}

bool Interpreter::execute(Machine& machine, uint64_t budget, const Limits& /*limits*/) {
  return interpret(machine, budget, traps_, statistics_.interpreted(Fallback::Chosen));
}

}  // namespace hot8::interp
