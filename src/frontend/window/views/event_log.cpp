// Compilations, invalidations and flushes, with their reasons. It stays on the latest unless scrolled up.
#include <array>

#include "window/views/views.hpp"
#include "window/views/widgets.hpp"

namespace hot8::window {

std::optional<unsigned> drawEventLog(const jit::Recompiler& recompiler, ImVec2 size) {
  // In the order of jit::Event::Kind.
  constexpr std::array<std::pair<std::string_view, uint32_t>, 3> kKinds{
      {{"compiled", kInk}, {"invalidated", 0xFF5CCB}, {"flushed", kProblem}}};
  const Panel panel("Log", size);
  text(" frame  event       entry  reason", kDim);
  const Scroller scroller("events");
  const bool atEnd = ImGui::GetScrollY() >= ImGui::GetScrollMaxY();
  std::optional<unsigned> clicked;
  visibleRows(recompiler.events().size(), [&](size_t index) {
    const jit::Event& event = recompiler.events()[index];
    const auto& kind = kKinds[static_cast<size_t>(event.kind)];
    const std::string entry =
        event.kind == jit::Event::Kind::Flushed ? "" : fmt::format("0x{:03X}", event.address);
    const std::string line =
        fmt::format("{:6}  {:11} {:5}  {}", event.frame, kind.first, entry, event.reason);
    if (clickableRow(static_cast<int>(index), line, false, kind.second)) clicked = event.address;
    tooltip(event.reason);
  });
  if (atEnd) ImGui::SetScrollHereY(1);
  return clicked;
}

}  // namespace hot8::window
