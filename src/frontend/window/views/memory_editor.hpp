// Memory in hex. Click a byte and type over it.
#pragma once

#include <imgui.h>

#include <optional>
#include <string>

#include "window/app.hpp"

namespace hot8::window {

class MemoryEditor {
 public:
  void draw(App& app, ImVec2 size);

 private:
  void drawByte(App& app, unsigned address);
  void takeTyping(App& app);

  std::optional<unsigned> cursor_;
  std::optional<unsigned> highDigit_;  ///< Typed, and waiting for the low one.
  std::optional<unsigned> wanted_ = 0x200;
  std::string typed_;
};

}  // namespace hot8::window
