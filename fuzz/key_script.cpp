// links: hot8_io
// A key script either gives events, which survive being written and read again, or is refused.
#include "io/key_script.hpp"

#include <cstdlib>

#include "core/error.hpp"
#include "io/files.hpp"
#include "io/text.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace hot8;
  std::vector<KeyEvent> events;
  try {
    events = io::parseKeyScript(io::decodeText({data, size}), "fuzz");
  } catch (const InputError&) {
    return 0;
  }
  if (io::parseKeyScript(io::formatKeyScript(events), "fuzz") != events) std::abort();
  return 0;
}
