#include "jit/ir/range.hpp"

#include <algorithm>
#include <bit>

#include "os/arithmetic.hpp"

namespace hot8::jit::ir {
namespace {

constexpr uint64_t kAllBits = ~uint64_t{0};
constexpr uint64_t kSignBit = uint64_t{1} << 63;

/// A range whose maximum and bits each tighten the other.
Range between(uint64_t min, uint64_t max, uint64_t bits = kAllBits) {
  if (min == max) return {min, max, min};
  bits &= kAllBits >> std::countl_zero(max);
  return {min, std::min(max, bits), bits};
}

bool isExact(const Range& range) { return range.min == range.max; }

Range ofSum(const Range& a, const Range& b, Type type) {
  const uint64_t mask = Range::of(type).max;
  const auto wraps = [&](uint64_t x, uint64_t y) { return x > mask - y; };
  if (wraps(a.min, b.min) != wraps(a.max, b.max)) return {};
  const bool carries = (a.bits & b.bits) != 0;
  return between((a.min + b.min) & mask, (a.max + b.max) & mask, carries ? kAllBits : a.bits | b.bits);
}

Range ofBinary(Op op, Type type, Range a, Range b) {
  if (isExact(a) && isExact(b)) {
    const uint64_t result = evaluate(op, a.min, b.min) & Range::of(type).max;
    return {result, result, result};
  }
  const unsigned count = b.min & 63;
  switch (op) {
    case Op::Add:
      if (type == Type::U8 && (a.max > 0xFF || b.max > 0xFF)) return {};
      return ofSum(a, b, type);
    case Op::Sub: return a.min >= b.max ? between(a.min - b.max, a.max - b.min) : Range{};
    case Op::Mul: return os::productOverflows(a.max, b.max) ? Range{} : between(a.min * b.min, a.max * b.max);
    case Op::And: return between(0, std::min(a.max, b.max), a.bits & b.bits);
    case Op::Or: return between(std::max(a.min, b.min), a.bits | b.bits, a.bits | b.bits);
    case Op::Xor: return between(0, a.bits | b.bits, a.bits | b.bits);
    case Op::Shl:
      if (!isExact(b)) return {};
      if (a.max > kAllBits >> count) return between(0, kAllBits, a.bits << count);
      return between(a.min << count, a.max << count, a.bits << count);
    case Op::Shr:
      return isExact(b) ? between(a.min >> count, a.max >> count, a.bits >> count) : between(0, a.max);
    default: return {};
  }
}

Range ofSelect(const Inst& select) {
  const Range& limit = select.args[1]->range;
  const bool isMinimum = select.cond == Cond::Gt && select.args[3] == select.args[0];
  Range otherwise = select.args[3]->range;
  if (isMinimum && otherwise.min <= limit.max) {
    otherwise = between(otherwise.min, std::min(otherwise.max, limit.max), otherwise.bits);
  }
  return unite(select.args[2]->range, otherwise);
}

/// Flipping the sign bit makes signed order unsigned, unless the range holds both signs.
Range toUnsignedOrder(const Range& range) {
  if (((range.min ^ range.max) & kSignBit) != 0) return {};
  return between(range.min ^ kSignBit, range.max ^ kSignBit);
}

}  // namespace

uint64_t evaluate(Op op, uint64_t a, uint64_t b) {
  switch (op) {
    case Op::Add: return a + b;
    case Op::Sub: return a - b;
    case Op::Mul: return a * b;
    case Op::MulHigh: return os::multiplyHigh(a, b);
    case Op::And: return a & b;
    case Op::Or: return a | b;
    case Op::Xor: return a ^ b;
    case Op::Shl: return a << (b & 63);
    case Op::Shr: return a >> (b & 63);
    default: return std::rotr(a, static_cast<int>(b & 63));
  }
}

Range inferRange(const Inst& inst) {
  const Range widest = Range::of(inst.type);
  if (!inst.has(kPure) || inst.op == Op::Input || inst.type == Type::Vec) return widest;
  if (inst.op == Op::Set || inst.op == Op::Any) return {0, 1, 1};
  if (inst.op == Op::Count) return between(0, kMaxLanes);
  const Range range = inst.op == Op::Select
                          ? ofSelect(inst)
                          : ofBinary(inst.op, inst.type, inst.args[0]->range, inst.args[1]->range);
  return range.max <= widest.max ? range : widest;
}

Range unite(const Range& a, const Range& b) {
  return {std::min(a.min, b.min), std::max(a.max, b.max), a.bits | b.bits};
}

std::optional<bool> decide(Cond cond, const Range& a, const Range& b) {
  const bool exact = isExact(a) && isExact(b);
  switch (cond) {
    case Cond::Eq:
      if (a.max < b.min || b.max < a.min || (isExact(b) && (b.min & ~a.bits) != 0)) return false;
      return exact ? std::optional(true) : std::nullopt;
    case Cond::Lt:
      if (a.max < b.min) return true;
      return a.min >= b.max ? std::optional(false) : std::nullopt;
    case Cond::Test:
      if ((a.bits & b.bits) == 0) return false;
      return exact ? std::optional((a.min & b.min) != 0) : std::nullopt;
    case Cond::SLt: return decide(Cond::Lt, toUnsignedOrder(a), toUnsignedOrder(b));
    case Cond::Gt:
    case Cond::SGt: return decide(mirror(cond), b, a);
    default: {
      const std::optional<bool> opposite = decide(negate(cond), a, b);
      return opposite ? std::optional(!*opposite) : std::nullopt;
    }
  }
}

}  // namespace hot8::jit::ir
