// Small pieces that the views share. Dear ImGui reads "%" in text and "##" in labels as markup, so whatever
// comes from a user or a file is drawn through these.
#pragma once

#include <fmt/format.h>
#include <imgui.h>

#include <optional>
#include <string>
#include <string_view>

#include "window/app.hpp"
#include "window/theme.hpp"

namespace hot8::window {

/// The width of `count` characters. The font is monospaced.
float characters(float count);

void text(std::string_view words, uint32_t colour = kInk);
void wrappedText(std::string_view words, uint32_t colour = kInk);
/// For the item before it.
void tooltip(std::string_view words);

/// A line that can be clicked, and is highlighted if `selected`.
bool clickableRow(int id, std::string_view words, bool selected = false, uint32_t colour = kInk);

/// Returns the new value when one is typed and Enter is pressed.
std::optional<unsigned> hexField(const char* id, unsigned value, int digits);

/// A text box with a hint. Returns true on Enter.
bool textField(const char* id, const char* hint, std::string& contents, float width = -1);

/// Eight pixels in a row at the cursor, each `size` square.
void spriteRow(uint8_t bits, float size);

/// Calls `row` for those of `count` rows of one height that are in view.
void visibleRows(size_t count, const std::function<void(size_t)>& row, float height = -1);

/// Scrolls a list of text lines so that a row is in view, if it is not.
void revealRow(size_t row);

/// "0x204 main+4"
std::string addressText(App& app, unsigned address);

/// A titled box, for as long as it is in scope. Sizes are as for ImGui::BeginChild.
class Panel {
 public:
  Panel(const char* title, ImVec2 size);
  Panel(const Panel&) = delete;
  Panel& operator=(const Panel&) = delete;
  ~Panel() { ImGui::EndChild(); }
};

/// The part of a panel that scrolls, for as long as it is in scope.
class Scroller {
 public:
  explicit Scroller(const char* id, ImVec2 size = {});
  Scroller(const Scroller&) = delete;
  Scroller& operator=(const Scroller&) = delete;
  ~Scroller() { ImGui::EndChild(); }
};

/// The one open dialog, centred, for as long as it is in scope. Its size is in characters and lines.
class DialogBox {
 public:
  DialogBox(App& app, const char* title, ImVec2 size);
  DialogBox(const DialogBox&) = delete;
  DialogBox& operator=(const DialogBox&) = delete;
  ~DialogBox() { ImGui::End(); }
};

}  // namespace hot8::window
