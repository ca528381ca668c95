// The options that several subcommands take. io::toArguments prints them back.
#pragma once

#include "cli/command.hpp"
#include "io/options.hpp"
#include "io/program.hpp"

namespace hot8::cli {

/// What decides how a file is read and on which machine: --format, --database, --platform and --quirk.
void addProgramOptions(Command& command, io::MachineOptions& options);

/// Those, and --ipf, --frames, --instructions, --seed, --keys, --poke and --load-state.
void addMachineOptions(Command& command, io::MachineOptions& options);

/// --idle-skip, --disable, --host-features, --hot-threshold, --cache-size, --perf-map and --verify-ir.
void addTuningOptions(Command& command, jit::Options& options);

/// -O and those.
void addJitOptions(Command& command, jit::Options& options);

/// --engine and those.
void addEngineOptions(Command& command, io::EngineOptions& options);

/// -j and --jobs. Sets `jobs` to the default, which is the number of cores that this process may run on.
void addJobsOption(Command& command, unsigned& jobs, std::string_view help);

/// io::loadProgram, with its warnings told to the user.
io::Program loadAndWarn(const std::string& path, const io::MachineOptions& options);

}  // namespace hot8::cli
