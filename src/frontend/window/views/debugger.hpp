// The debugger's toolbar, and the layout of its two pages.
#pragma once

#include "window/views/breakpoint_list.hpp"
#include "window/views/disassembly.hpp"
#include "window/views/heat_map.hpp"
#include "window/views/memory_editor.hpp"
#include "window/views/unit_list.hpp"
#include "window/views/unit_listing.hpp"
#include "window/views/views.hpp"

namespace hot8::window {

class Debugger {
 public:
  void draw(App& app, const PictureTexture& picture);

 private:
  void drawProgramPage(App& app, const PictureTexture& picture);
  void drawRecompilerPage(App& app, const PictureTexture& picture);

  Disassembly disassembly_;
  MemoryEditor memory_;
  BreakpointList breakpoints_;
  HeatMap heatMap_;
  UnitList units_;
  UnitListing listing_;
};

}  // namespace hot8::window
