#include "io/program.hpp"

namespace hot8::io {

Program loadProgram(const std::string& path, const MachineOptions& options) {
  return loadProgram(path, readFile(path), options);
}

Program loadProgram(const std::string& path, std::span<const uint8_t> contents,
                    const MachineOptions& options) {
  Program program;
  program.path = path;
  program.rom.assign(contents.begin(), contents.end());
  program.presentation.title = std::filesystem::path(displayName(path)).stem();
  program.config = Config::of(options.platform.value_or(Platform::Chip8));
  for (const std::string& quirk : options.quirks) applyQuirk(program.config.quirks, quirk);
  program.ipf = options.ipf.value_or(15);
  return program;
}

std::string describeFault(const Program& /*program*/, const Machine& machine) {
  return hot8::describeFault(machine);
}

}  // namespace hot8::io
