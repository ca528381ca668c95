// The core options: what the front end's menu offers, and what the user has chosen there.
#pragma once

#include <libretro.h>

#include <optional>

#include "api/guest.hpp"
#include "io/options.hpp"
#include "io/picture.hpp"

namespace hot8::libretro {

/// The keypad keys for up, down, left and right.
using Directions = std::array<uint8_t, 4>;

/// What is empty is decided by the program.
struct Settings {
  io::MachineOptions machine;  ///< The platform, quirks, rate and seed.
  api::EngineChoice engine;
  std::optional<io::Palette> palette;
  std::optional<Directions> directions;
};

void declareSettings(retro_environment_t environment);

/// A value that is missing or unknown counts as the default.
Settings readSettings(retro_environment_t environment);

}  // namespace hot8::libretro
