// A file as people have it, turned into a ROM and the settings to run it with. docs/dialects.md describes
// the formats and the order in which settings are decided.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/machine.hpp"
#include "io/files.hpp"
#include "io/options.hpp"
#include "io/picture.hpp"

namespace hot8::io {

/// How a program's author meant it to look and be played.
struct Presentation {
  std::string title;  ///< The file's name, if nothing better is known.
  std::vector<std::string> authors;
  std::optional<Palette> palette;
  unsigned rotation = 0;  ///< Clockwise: 0, 90, 180 or 270.
  /// The keypad key for "up", "down", "left", "right", "a" and "b", and for "player2Up" and so on.
  std::map<std::string, uint8_t> keys;
};

struct Program {
  std::string path;
  Format format = Format::Binary;
  Bytes rom;
  Config config;
  uint64_t ipf = 1;  ///< kUnlimited is `max`.
  Presentation presentation;

  std::string platformReason;  ///< Why config.platform was chosen.
  std::string ipfReason;
};

/// Reads a file, or standard input for "-". Throws InputError, also if the ROM does not fit its platform.
Program loadProgram(const std::string& path, const MachineOptions& options = {});

/// The same for contents already in memory. `path` supplies the name and the extension.
Program loadProgram(const std::string& path, std::span<const uint8_t> contents,
                    const MachineOptions& options);

/// The machine's fault in one line, with the program's name for the address if it has one.
std::string describeFault(const Program& program, const Machine& machine);

}  // namespace hot8::io
