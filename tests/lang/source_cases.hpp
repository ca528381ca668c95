// Tables of sources, each with the bytes or the error that it must give.
#pragma once

#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <initializer_list>
#include <string>

#include "lang/assembler.hpp"
#include "support/repeat.hpp"

namespace hot8::lang::test {

using hot8::test::repeat;

/// The bytes in hex, or the first line of the error without the file's name.
inline std::string outcome(const std::string& source, Syntax syntax) {
  try {
    return fmt::format("{:02X}", fmt::join(assemble(source, syntax, "").bytes, ""));
  } catch (const SourceError& error) {
    const std::string message = error.what();
    return message.substr(1, message.find('\n') - 1);
  }
}

struct Case {
  std::string source;
  std::string expected;
};

/// Spaces in the expected hex mean nothing.
inline void expectBytes(Syntax syntax, const std::string& prefix, std::initializer_list<Case> cases) {
  for (Case row : cases) {
    std::erase(row.expected, ' ');
    EXPECT_EQ(outcome(prefix + row.source, syntax), row.expected) << row.source;
  }
}

/// Each error must contain the expected text.
inline void expectErrors(Syntax syntax, std::initializer_list<Case> cases) {
  for (const Case& row : cases) {
    const std::string actual = outcome(row.source, syntax);
    EXPECT_NE(actual.find(row.expected), std::string::npos)
        << row.source.substr(0, 200) << "\n gave " << actual.substr(0, 200) << "\n not " << row.expected;
  }
}

}  // namespace hot8::lang::test
