// hot8 alu: the second guest, on either engine.
#include "jit/alu/alu.hpp"

#include <fmt/format.h>

#include "cli/subcommands.hpp"
#include "io/files.hpp"
#include "io/options.hpp"
#include "io/text.hpp"

namespace hot8::cli {

Exit aluCommand(Command& command) {
  namespace alu = jit::alu;
  std::vector<std::string> words;
  io::EngineKind engine = io::EngineKind::Jit;
  command.arguments("HEX", words, "Four hex digits an instruction (default: read standard input)",
                    Command::Need::Optional);
  command.choice<io::EngineKind>("--engine", engine, {io::kEngineNames.begin(), io::kEngineNames.end()},
                                 "The recompiler or the interpreter (default: jit)");
  command.footer("Prints the three registers. 'hot8 alu 1005110520010000' prints 10 5 0.");
  command.parse();

  const std::string given = fmt::to_string(fmt::join(words, " "));
  const std::vector<alu::Operation> program = alu::parse(words.empty() || given == io::kStandardStream
                                                             ? io::readText(std::string(io::kStandardStream))
                                                             : io::decodeText(io::asBytes(given)));
  const alu::Result result =
      engine == io::EngineKind::Jit ? alu::recompile(program) : alu::interpret(program);
  if (!result.unavailable.empty()) tell("interpreting, because " + result.unavailable);
  alu::checkStop(program, result);
  print(fmt::format("{}\n", fmt::join(result.registers, " ")));
  return Exit::Success;
}

}  // namespace hot8::cli
