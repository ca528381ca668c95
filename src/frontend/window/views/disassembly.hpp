// The program as labels, instructions and sprite pictures. It follows PC whenever the guest stops.
#pragma once

#include <imgui.h>

#include <optional>
#include <string>

#include "session/code_listing.hpp"
#include "window/app.hpp"

namespace hot8::window {

class Disassembly {
 public:
  void draw(App& app, ImVec2 size);
  void show(unsigned address) { wanted_ = address; }

 private:
  void drawCode(App& app, unsigned address) const;

  session::CodeListing listing_;
  double nextUpdate_ = 0;
  std::optional<std::pair<uint64_t, unsigned>> followed_;  ///< The pause, and the PC, last scrolled to.
  std::optional<unsigned> wanted_;
  std::string typed_;
};

}  // namespace hot8::window
