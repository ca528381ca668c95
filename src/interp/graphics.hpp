// The interpreter's display operations. Each acts on the selected planes.
#pragma once

#include "core/machine.hpp"

namespace hot8::interp {

/// Draws the sprite at I as DXYN does, and returns the value for VF.
unsigned drawSprite(Machine& machine, unsigned x, unsigned y, unsigned n);

void clear(Machine& machine);

/// These move the picture by pixels of `display`: upwards if `down` is negative, and sideways always by four.
/// What moves in is blank.
void scrollVertically(Machine& machine, int down);
void scrollSideways(Machine& machine, bool rightwards);

}  // namespace hot8::interp
