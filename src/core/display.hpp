// The display is kept as rows of bits, so that drawing a sprite row is one shift and one XOR. The left
// and right 64 pixels are separate columns of words: vertically adjacent words are then adjacent in
// memory, and one vector operation draws several rows. A 64x32 picture uses the top of the left column.
#pragma once

#include <array>
#include <cstdint>

namespace hot8 {

struct alignas(64) Display {
  /// One word a row. The most significant bit is the leftmost pixel.
  using Column = std::array<uint64_t, 64>;
  using Plane = std::array<Column, 2>;

  std::array<Plane, 2> planes{};

  /// The colour 0 to 3; bit 0 is the first plane.
  [[nodiscard]] unsigned pixel(unsigned x, unsigned y) const {
    const auto bit = [&](const Plane& plane) { return plane[x / 64][y] >> (63 - x % 64) & 1; };
    return static_cast<unsigned>(bit(planes[0]) | bit(planes[1]) << 1);
  }

  bool operator==(const Display&) const = default;
};

}  // namespace hot8
