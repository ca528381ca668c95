// Every subcommand, in the order that `hot8 --help` lists them. Each is defined in the file of its name.
#pragma once

#include <array>
#include <string_view>

#include "cli/command.hpp"

namespace hot8::cli {

Exit runCommand(Command& command);

struct Subcommand {
  std::string_view name;
  Exit (*function)(Command&);
  std::string_view summary;
};

inline constexpr std::array kSubcommands{
    Subcommand{"run", runCommand, "Run a ROM or a source file, in a window or headless"},
};

}  // namespace hot8::cli
