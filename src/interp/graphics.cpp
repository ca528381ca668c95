#include "interp/graphics.hpp"

#include <algorithm>

namespace hot8::interp {
namespace {

/// A row of 128 pixels, the leftmost in the top bit.
using Row = __uint128_t;

Row getRow(const Display::Plane& plane, unsigned y) { return Row{plane[0][y]} << 64 | plane[1][y]; }

/// Pixels beyond the picture's width are dropped.
void setRow(Display::Plane& plane, unsigned y, Row row, unsigned width) {
  plane[0][y] = static_cast<uint64_t>(row >> 64);
  if (width > 64) plane[1][y] = static_cast<uint64_t>(row);
}

bool isSelected(const Machine& m, unsigned plane) { return (m.planes >> plane & 1) != 0; }

unsigned doubleWidth(unsigned byte) {
  unsigned doubled = 0;
  for (unsigned bit = 0; bit < 8; ++bit) doubled |= (byte >> bit & 1) * 3 << bit * 2;
  return doubled;
}

/// Flips up to 16 pixels from (x, y) rightwards, and returns whether any of them was lit.
bool flip(const Machine& m, Display::Plane& plane, unsigned x, unsigned y, unsigned pixels) {
  const Row sprite = Row{pixels} << 112;
  Row placed = sprite >> x;
  if (m.config.quirks.wrap && x > 0) placed |= sprite << (m.width() - x);
  const Row before = getRow(plane, y);
  setRow(plane, y, before ^ placed, m.width());
  return (before & placed) != 0;
}

}  // namespace

unsigned drawSprite(Machine& m, unsigned x, unsigned y, unsigned n) {
  const bool legacy = m.config.legacyDisplay();
  const unsigned scale = legacy && !m.hires ? 2 : 1;
  const bool large = n == 0 && m.config.isa() != Isa::Chip8;
  const bool wide = large && scale == 1;
  const unsigned rows = large ? 16 : n;
  const unsigned height = m.height();
  const unsigned left = x * scale & (m.width() - 1);
  const unsigned top = y * scale & (height - 1);

  unsigned address = m.i;
  unsigned collided = 0;
  unsigned clipped = 0;
  for (unsigned plane = 0; plane < 2; ++plane) {
    if (!isSelected(m, plane)) continue;
    for (unsigned row = 0; row < rows; ++row) {
      unsigned pixels = wide ? m.wordAt(address) : m.at(address) << 8;
      if (scale == 2) pixels = doubleWidth(pixels >> 8);
      address += wide ? 2 : 1;
      for (unsigned line = top + row * scale; line < top + (row + 1) * scale; ++line) {
        if (line >= height && !m.config.quirks.wrap) {
          ++clipped;
        } else if (flip(m, m.display.planes[plane], left, line & (height - 1), pixels)) {
          ++collided;
        }
      }
    }
  }
  return legacy && m.hires ? collided + clipped : std::min(collided, 1U);
}

void clear(Machine& m) {
  for (unsigned plane = 0; plane < 2; ++plane) {
    if (isSelected(m, plane)) m.display.planes[plane] = {};
  }
}

void scroll(Machine& m, int right, int down) {
  for (unsigned plane = 0; plane < 2; ++plane) {
    if (!isSelected(m, plane)) continue;
    const Display::Plane before = m.display.planes[plane];
    for (unsigned y = 0; y < m.height(); ++y) {
      const unsigned source = y - down;  // Above the top, this wraps to a huge number.
      const Row row = source < m.height() ? getRow(before, source) : 0;
      setRow(m.display.planes[plane], y, right >= 0 ? row >> right : row << -right, m.width());
    }
  }
}

}  // namespace hot8::interp
