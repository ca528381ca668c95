// Choosing a palette, or mixing one.
#include <array>

#include "window/views/views.hpp"
#include "window/views/widgets.hpp"

namespace hot8::window {
namespace {

bool editColour(const char* label, uint32_t& colour) {
  const ImVec4 old = ImGui::ColorConvertU32ToFloat4(rgb(colour));
  std::array<float, 3> parts{old.x, old.y, old.z};
  ImGui::SetNextItemWidth(characters(13));
  if (!ImGui::ColorEdit3(label, parts.data(), ImGuiColorEditFlags_DisplayHex)) return false;
  // Dear ImGui packs red into the low byte.
  colour = ImGui::ColorConvertFloat4ToU32({parts[2], parts[1], parts[0], 0});
  return true;
}

}  // namespace

void drawColours(App& app) {
  const DialogBox box(app, "Colours", {52, 16});
  session::Settings& settings = app.settings();
  bool chosen = false;
  for (const session::NamedPalette& palette : session::kPalettes) {
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    if (ImGui::Selectable(std::string(palette.name).c_str(), settings.colours == palette.colours)) {
      settings.colours = palette.colours;
      chosen = true;
    }
    float x = corner.x + characters(10);
    for (const uint32_t colour : palette.colours) {
      ImGui::GetWindowDrawList()->AddRectFilled(
          {x, corner.y}, {x + characters(5), corner.y + ImGui::GetTextLineHeight()}, rgb(colour));
      x += characters(5);
    }
  }
  ImGui::Separator();
  constexpr std::array<const char*, 4> kUses{"Background", "Pixels", "Second plane (XO-CHIP)",
                                             "Both planes (XO-CHIP)"};
  for (size_t index = 0; index < kUses.size(); ++index) {
    chosen = editColour(kUses[index], settings.colours[index]) || chosen;
  }
  // A choice that did not show would look like a fault.
  if (chosen && app.hasGame() && app.game().program().presentation.palette) settings.gameColours = false;
  ImGui::Separator();
  ImGui::Checkbox("Prefer a game's own colours", &settings.gameColours);
}

}  // namespace hot8::window
