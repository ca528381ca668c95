// links: hot8_io
// Hex text either gives bytes, which survive being written as hex again, or is refused.
#include "io/hex_text.hpp"

#include <fmt/format.h>

#include <cstdlib>

#include "core/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace hot8;
  io::Bytes bytes;
  try {
    bytes = io::parseHexText(io::asChars({data, size}), "fuzz");
  } catch (const InputError&) {
    return 0;
  }
  if (size < bytes.size()) bytes.resize(size);  // A gap between addresses can be long, and is all zeros.
  if (io::parseHexText(fmt::format("{:02X}", fmt::join(bytes, " ")), "fuzz") != bytes) std::abort();
  return 0;
}
