// The guest's display as an image file or as text.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/machine.hpp"
#include "io/files.hpp"

namespace hot8::io {

/// 0xRRGGBB for each pixel value: background, first plane, second plane, both.
using Palette = std::array<uint32_t, 4>;
inline constexpr Palette kDefaultPalette{0x000000, 0xFFFFFF, 0xAAAAAA, 0x555555};

/// "#RRGGBB" or "#RGB", with or without the '#', or a common CSS name.
std::optional<uint32_t> parseColour(std::string_view text);

/// Each guest pixel becomes a square with sides of `scale`.
Bytes encodePng(const Machine& machine, const Palette& palette = kDefaultPalette, unsigned scale = 1);
/// The same for rows of `columns` pixels, each 0xRRGGBB.
Bytes encodePng(std::span<const uint32_t> colours, unsigned columns, unsigned scale);

/// In a frame, two pixel rows a line, in UTF-8 block characters.
std::string screenText(const Machine& machine);

}  // namespace hot8::io
