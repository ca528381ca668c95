#include "window/views/unit_listing.hpp"

#include <algorithm>
#include <utility>

#include "window/views/widgets.hpp"

namespace hot8::window {

void UnitListing::mark(unsigned address) {
  const auto line = std::find_if(guest_.begin(), guest_.end(), [&](const jit::Line& candidate) {
    return candidate.address != jit::Line::kNoAddress && address - candidate.address < 2;
  });
  marked_ = line != guest_.end() ? line->address : static_cast<int>(address);
  reveal_.fill(true);
}

/// A listing costs a compilation, so one is made only when the choice changes.
void UnitListing::refresh(App& app, const jit::Recompiler& recompiler, const jit::UnitInfo* unit) {
  decltype(shown_) wanted;
  if (unit != nullptr) wanted = {app.session().executor().engineNumber(), unit->id, target_};
  if (std::exchange(shown_, wanted) == wanted) return;
  listing_ = unit == nullptr ? jit::Listing{}
                             : recompiler.listing(app.session().machine(), unit->id,
                                                  static_cast<jit::Architecture>(target_));
  guest_.clear();
  for (size_t index = 0; index < listing_.blocks.size(); ++index) {
    const jit::BlockListing& block = listing_.blocks[index];
    guest_.push_back(
        {block.callers.empty() ? fmt::format("block {}", index) : fmt::format("block {}, inlined", index)});
    for (const jit::Line& line : block.guest) {
      guest_.push_back({fmt::format("  {:03X}  {}", line.address, line.text), line.address});
    }
  }
  reveal_.fill(true);
}

void UnitListing::chooseStage() {
  const size_t current = std::min(stage_.value_or(SIZE_MAX), listing_.stages.size() - 1);
  ImGui::SameLine();
  ImGui::SetNextItemWidth(-1);
  const auto title = [&](size_t index) {
    return fmt::format("{}/{} {}", index + 1, listing_.stages.size(), listing_.stages[index].name);
  };
  if (!ImGui::BeginCombo("##stage", title(current).c_str(), ImGuiComboFlags_HeightLargest)) return;
  for (size_t index = 0; index < listing_.stages.size(); ++index) {
    const std::string entry = fmt::format("{:28} {:5} lines", title(index), listing_.stages[index].ir.size());
    if (!ImGui::Selectable(entry.c_str(), index == current)) continue;
    stage_ = index + 1 < listing_.stages.size() ? std::optional(index) : std::nullopt;
    reveal_.fill(true);
  }
  ImGui::EndCombo();
}

void UnitListing::drawLines(size_t column, std::span<const jit::Line> lines) {
  const Scroller scroller("lines");
  const auto isMarked = [&](const jit::Line& line) {
    return line.address == marked_ && marked_ != jit::Line::kNoAddress;
  };
  if (std::exchange(reveal_[column], false)) {
    const auto first = std::find_if(lines.begin(), lines.end(), isMarked);
    if (first != lines.end()) revealRow(first - lines.begin());
  }
  visibleRows(lines.size(), [&](size_t index) {
    const jit::Line& line = lines[index];
    const uint32_t colour = line.address == jit::Line::kNoAddress ? kDim : kInk;
    if (!clickableRow(static_cast<int>(index), line.text, isMarked(line), colour)) return;
    marked_ = line.address;
    reveal_.fill(true);
    reveal_[column] = false;
  });
}

void UnitListing::draw(App& app, const jit::Recompiler& recompiler, const jit::UnitInfo* unit) {
  refresh(app, recompiler, unit);
  const float width = ImGui::GetContentRegionAvail().x;
  {
    const Panel panel("Guest", {width * 0.29F, 0});
    ImGui::SameLine();
    text("click a line to trace it", kDim);
    drawLines(0, guest_);
  }
  ImGui::SameLine();
  {
    const Panel panel("IR", {width * 0.35F, 0});
    if (!listing_.stages.empty()) {
      chooseStage();
      drawLines(1, listing_.stages[std::min(stage_.value_or(SIZE_MAX), listing_.stages.size() - 1)].ir);
    }
  }
  ImGui::SameLine();
  const Panel panel("Host", {});
  ImGui::SameLine();
  ImGui::SetNextItemWidth(-1);
  constexpr std::array<const char*, 2> kTargets{"x86-64", "AArch64"};
  ImGui::Combo("##target", &target_, kTargets.data(), kTargets.size());
  drawLines(2, listing_.host);
}

}  // namespace hot8::window
