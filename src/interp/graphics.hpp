// The interpreter's display operations. Each acts on the selected planes.
#pragma once

#include "core/machine.hpp"

namespace hot8::interp {

/// Draws the sprite at I as DXYN does, and returns the value for VF.
unsigned drawSprite(Machine& machine, unsigned x, unsigned y, unsigned n);

void clear(Machine& machine);

/// Moves the picture by pixels of `display`. What moves in is blank.
void scroll(Machine& machine, int right, int down);

}  // namespace hot8::interp
