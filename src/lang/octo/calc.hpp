// The constant expressions between braces. They have no precedence: every operator, unary ones too, takes
// all that stands to its right.
#pragma once

#include <cstdint>

#include "lang/image.hpp"
#include "lang/octo/symbols.hpp"
#include "lang/octo/tokens.hpp"

namespace hot8::lang::octo {

/// Reads "{ expression }".
double calculate(Tokens& tokens, const Symbols& symbols, const Image& image);

/// The integer part modulo 2^32, as bitwise operators see a number. 0 if it is not finite.
int32_t toInteger(double value);

}  // namespace hot8::lang::octo
