// Shows the bytes behind a `:monitor` in the way its format string asks.
#pragma once

#include <string>
#include <string_view>

#include "core/machine.hpp"
#include "lang/assembler.hpp"

namespace hot8::lang {

/// The bytes that a format such as "x=%i at %2x" reads. Throws InputError if it is malformed.
unsigned monitorLength(std::string_view format);

/// The monitor's current value: formatted, or as hex bytes if it has no format.
std::string monitorText(const Monitor& monitor, const Machine& machine);

}  // namespace hot8::lang
