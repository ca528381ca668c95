// hot8 alu: the second guest, on either engine.
#include "jit/alu/alu.hpp"

#include <fmt/format.h>

#include "cli/explain.hpp"
#include "cli/subcommands.hpp"
#include "io/files.hpp"
#include "io/options.hpp"
#include "io/text.hpp"

namespace hot8::cli {
namespace {

namespace alu = jit::alu;

std::string explanation(std::span<const alu::Operation> program, jit::Architecture target,
                        const explain::View& view) {
  jit::Listing listing = alu::list(program, target);
  std::vector<explain::GuestInstruction> guest;
  for (const jit::Line& line : listing.blocks.front().guest)
    guest.push_back({static_cast<unsigned>(line.address), program[line.address].word, line.text, "", 0});
  listing.blocks.clear();
  std::string title = guest.size() < program.size() ? "The program's first unit" : "The program";
  return toText(explain::describeUnit(std::move(title), std::move(guest), std::move(listing)), target, view) +
         '\n';
}

}  // namespace

Exit aluCommand(Command& command) {
  std::vector<std::string> words;
  io::EngineKind engine = io::EngineKind::Jit;
  bool explaining = false;
  jit::Architecture target = jit::Architecture::X64;
  explain::View view;
  command.arguments("HEX", words, "Four hex digits an instruction (default: read standard input)",
                    Command::Need::Optional);
  command.choice<io::EngineKind>("--engine", engine, {io::kEngineNames.begin(), io::kEngineNames.end()},
                                 "The recompiler or the interpreter (default: jit)");
  command.flag("--explain", explaining, "First show each stage of compiling it, as 'hot8 explain' does");
  addListingOptions(command, target, view);
  command.footer("Prints the three registers. 'hot8 alu 1005110520010000' prints 10 5 0.");
  command.parse();

  const std::string given = fmt::to_string(fmt::join(words, " "));
  const std::vector<alu::Operation> program = alu::parse(words.empty() || given == io::kStandardStream
                                                             ? io::readText(std::string(io::kStandardStream))
                                                             : io::decodeText(io::asBytes(given)));
  if (explaining) print(explanation(program, target, view));
  const alu::Result result =
      engine == io::EngineKind::Jit ? alu::recompile(program) : alu::interpret(program);
  if (!result.unavailable.empty()) tell("interpreting, because " + result.unavailable);
  alu::checkStop(program, result);
  print(fmt::format("{}\n", fmt::join(result.registers, " ")));
  return Exit::Success;
}

}  // namespace hot8::cli
