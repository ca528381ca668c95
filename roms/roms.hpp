// hot8's own programs, built into it as source. Assemble one with lang::assemble.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "core/config.hpp"

namespace hot8::roms {

/// All but the name and the source come from the first three lines of the file.
struct Rom {
  std::string_view name;  ///< Of the file, without ".8o".
  std::string_view title;
  std::string_view summary;
  Platform platform;
  uint64_t ipf;             ///< The rate that it is meant for.
  std::string_view source;  ///< In Octo.
};

/// Each list is in the order of the names.
std::span<const Rom> demos();
std::span<const Rom> benchmarks();

/// From either list, or null.
const Rom* find(std::string_view name);

}  // namespace hot8::roms
