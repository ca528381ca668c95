#include "io/picture.hpp"

#include <new>

#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STB_IMAGE_WRITE_STATIC
#define STBI_WRITE_NO_STDIO
#include <stb_image_write.h>

#include "io/text.hpp"

namespace hot8::io {

std::optional<uint32_t> parseColour(std::string_view text) {
  if (text.starts_with('#')) text.remove_prefix(1);
  const std::optional<uint64_t> value = parseDigits(text, 16);
  if (!value || (text.size() != 3 && text.size() != 6)) return std::nullopt;
  const auto rgb = static_cast<uint32_t>(*value);
  return text.size() == 6 ? rgb : ((rgb & 0xF00) << 8 | (rgb & 0xF0) << 4 | (rgb & 0xF)) * 0x11;
}

Bytes encodePng(const Machine& machine, const Palette& palette, unsigned scale) {
  const unsigned width = machine.width() * scale;
  const unsigned height = machine.height() * scale;
  Bytes pixels;
  for (unsigned y = 0; y < height; ++y) {
    for (unsigned x = 0; x < width; ++x) {
      const uint32_t colour = palette[machine.display.pixel(x / scale, y / scale)];
      for (const unsigned shift : {16, 8, 0}) pixels.push_back(static_cast<uint8_t>(colour >> shift));
    }
  }
  Bytes png;
  const auto keep = [](void* context, void* data, int size) {
    const auto* const first = static_cast<const uint8_t*>(data);
    static_cast<Bytes*>(context)->assign(first, first + size);
  };
  if (stbi_write_png_to_func(keep, &png, static_cast<int>(width), static_cast<int>(height), 3, pixels.data(),
                             0) == 0) {
    throw std::bad_alloc();
  }
  return png;
}

std::string screenText(const Machine& machine) {
  constexpr std::array<std::string_view, 4> kCells{" ", "▀", "▄", "█"};
  const auto lit = [&](unsigned x, unsigned y) { return machine.display.pixel(x, y) != 0 ? 1U : 0U; };
  std::string edge;
  for (unsigned x = 0; x < machine.width(); ++x) edge += "─";

  std::string text = "┌" + edge + "┐\n";
  for (unsigned y = 0; y < machine.height(); y += 2) {
    text += "│";
    for (unsigned x = 0; x < machine.width(); ++x) text += kCells[lit(x, y) | lit(x, y + 1) << 1];
    text += "│\n";
  }
  return text + "└" + edge + "┘\n";
}

}  // namespace hot8::io
