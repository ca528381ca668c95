// The window's colours and spacing. Colours are 0xRRGGBB.
#pragma once

#include <imgui.h>

#include <cstdint>

namespace hot8::window {

inline constexpr uint32_t kBackdrop = 0x0C0D10;
inline constexpr uint32_t kPanel = 0x17191F;
inline constexpr uint32_t kControl = 0x2A2E38;
inline constexpr uint32_t kInk = 0xE4E6EB;
inline constexpr uint32_t kDim = 0x9097A5;
inline constexpr uint32_t kAccent = 0xFFB347;
inline constexpr uint32_t kSelection = 0x5A4220;
inline constexpr uint32_t kProblem = 0xFF7A70;
inline constexpr uint32_t kGood = 0x6FDC8C;
inline constexpr uint32_t kCool = 0x7DB8FF;

constexpr ImU32 rgb(uint32_t colour, unsigned alpha = 0xFF) {
  return IM_COL32(colour >> 16 & 0xFF, colour >> 8 & 0xFF, colour & 0xFF, alpha);
}

constexpr int menuBarHeight(unsigned textSize) { return static_cast<int>(textSize + 2 * (textSize / 4)); }

void applyTheme(unsigned textSize);

}  // namespace hot8::window
