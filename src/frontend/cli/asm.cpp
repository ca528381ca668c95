// hot8 asm: source in, a binary ROM out. Nothing is written until the whole source has assembled.
#include <fmt/format.h>

#include <optional>

#include "cli/subcommands.hpp"
#include "io/cartridge.hpp"
#include "io/files.hpp"
#include "io/format.hpp"
#include "io/text.hpp"
#include "lang/assembler.hpp"

namespace hot8::cli {
namespace {

/// What the file seems to be. Text that is nothing else is left for the Octo assembler to complain about.
io::Format sourceFormat(const std::string& path, const io::Bytes& contents) {
  const bool isText = io::isPlainText(io::decodeText(contents));
  try {
    const io::Format format = io::sniffFormat(path, contents).format;
    if (format == io::Format::Binary && !isText) throw InputError("this is a binary file, not source text");
    return format;
  } catch (const InputError& error) {
    if (isText && !io::trim(io::decodeText(contents)).starts_with('<')) return io::Format::Octo;
    throw InputError(fmt::format("{}: {}", io::displayName(path), error.what()));
  }
}

}  // namespace

Exit asmCommand(Command& command) {
  std::string path;
  std::string output;
  std::optional<lang::Syntax> syntax;
  command.argument("SOURCE", path, "A source file or an Octo cartridge; - reads standard input");
  command.text("-o,--output", "ROM", output, "The file to write; - is standard output",
               Command::Need::Required);
  command.choice<lang::Syntax>("--syntax", syntax, {lang::kSyntaxNames.begin(), lang::kSyntaxNames.end()},
                               "The language (default: by the file's name and contents)");
  command.parse();
  if (io::sameFile(path, output)) {
    throw InputError(fmt::format("{} is the source; choose another output file", output));
  }

  const io::Bytes contents = io::readFile(path);
  const io::Format format = sourceFormat(path, contents);
  const std::string text =
      format == io::Format::Cartridge ? io::readCartridge(contents).source : io::decodeText(contents);
  if (!syntax) syntax = format == io::Format::Oc8 ? lang::Syntax::Oc8 : lang::Syntax::Octo;
  const io::Bytes rom = lang::assemble(text, *syntax, io::displayName(path)).bytes;
  // An empty file is valid oc8, and must not replace a ROM. Octo at least insists on a main.
  if (rom.empty() && syntax == lang::Syntax::Oc8) {
    throw InputError(fmt::format("{}: the source has no instructions or data", io::displayName(path)));
  }
  io::writeFile(output, rom);
  return Exit::Success;
}

}  // namespace hot8::cli
