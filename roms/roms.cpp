#include "roms/roms.hpp"

#include <algorithm>
#include <array>

namespace hot8::roms {
namespace {

constexpr Platform platformNamed(std::string_view name) {
  return static_cast<Platform>(std::find(kPlatformNames.begin(), kPlatformNames.end(), name) -
                               kPlatformNames.begin());
}

constexpr auto kDemos = std::to_array<Rom>({
#include "demos.inc"
});

constexpr auto kBenchmarks = std::to_array<Rom>({
#include "bench.inc"
});

}  // namespace

std::span<const Rom> demos() { return kDemos; }

std::span<const Rom> benchmarks() { return kBenchmarks; }

const Rom* find(std::string_view name) {
  for (const std::span<const Rom> list : {demos(), benchmarks()}) {
    for (const Rom& rom : list) {
      if (rom.name == name) return &rom;
    }
  }
  return nullptr;
}

}  // namespace hot8::roms
