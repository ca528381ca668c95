// For writing long sources.
#pragma once

#include <string>

namespace hot8::test {

inline std::string repeat(const std::string& text, size_t count) {
  std::string result;
  while (count-- > 0) result += text;
  return result;
}

}  // namespace hot8::test
