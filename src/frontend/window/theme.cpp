#include "window/theme.hpp"

#include <cmath>
#include <initializer_list>

namespace hot8::window {

void applyTheme(unsigned textSize) {
  ImGuiStyle style;
  const float unit = std::floor(static_cast<float>(textSize) / 4);
  style.FramePadding = {2 * unit, unit};
  style.WindowPadding = {3 * unit, 3 * unit};
  style.ItemSpacing = {3 * unit, unit + 1};
  style.ScrollbarSize = 4 * unit;
  // SDL's software renderer is quick at rectangles, and slow and ragged at anything else.
  style.ScrollbarRounding = style.TabRounding = 0;
  style.AntiAliasedLines = style.AntiAliasedFill = false;
  style.ChildBorderSize = 0;

  const auto paint = [&](uint32_t colour, std::initializer_list<ImGuiCol> parts) {
    for (const ImGuiCol part : parts) style.Colors[part] = ImGui::ColorConvertU32ToFloat4(rgb(colour));
  };
  paint(kInk, {ImGuiCol_Text});
  paint(kDim, {ImGuiCol_TextDisabled});
  paint(kPanel, {ImGuiCol_ChildBg, ImGuiCol_MenuBarBg, ImGuiCol_ScrollbarBg, ImGuiCol_TableHeaderBg});
  paint(0x1E2129, {ImGuiCol_WindowBg, ImGuiCol_PopupBg});
  paint(kControl, {ImGuiCol_FrameBg, ImGuiCol_Button, ImGuiCol_Tab, ImGuiCol_TitleBg, ImGuiCol_TitleBgActive,
                   ImGuiCol_Border, ImGuiCol_Separator, ImGuiCol_ResizeGrip});
  paint(0x3B414F, {ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive, ImGuiCol_ButtonHovered,
                   ImGuiCol_HeaderHovered, ImGuiCol_TabHovered, ImGuiCol_ScrollbarGrab});
  paint(kSelection, {ImGuiCol_ButtonActive, ImGuiCol_Header, ImGuiCol_HeaderActive, ImGuiCol_TabActive});
  paint(kAccent, {ImGuiCol_CheckMark, ImGuiCol_SliderGrab, ImGuiCol_SliderGrabActive});
  ImGui::GetStyle() = style;
}

}  // namespace hot8::window
