#pragma once

#include <stdexcept>

namespace hot8 {

/// Something that the user supplied is wrong. The message is one line that names the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace hot8
