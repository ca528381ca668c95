// Forgiving access to other people's JSON: a field that is missing or of the wrong type reads as absent.
// Only .cpp files of this module may include it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>

#include "core/font.hpp"
#include "load/text.hpp"

namespace hot8::load {

using Json = nlohmann::json;

/// Null if absent.
inline const Json& field(const Json& object, std::string_view name) {
  static const Json kAbsent;
  const auto found = object.find(name);
  return found == object.end() ? kAbsent : *found;
}

inline std::string textOf(const Json& value) { return value.is_string() ? value.get<std::string>() : ""; }

/// A whole number, also if it is written as 20.0 or, as Octo does, "20".
inline std::optional<uint64_t> numberOf(const Json& value) {
  if (value.is_number_unsigned()) return value.get<uint64_t>();
  const std::string digits = value.is_number_float() ? value.dump() : textOf(value);
  return parseDigits(std::string_view(digits).substr(0, digits.size() - (digits.ends_with(".0") ? 2 : 0)),
                     10);
}

inline std::optional<bool> flagOf(const Json& value) {
  if (value.is_boolean()) return value.get<bool>();
  return value.is_number() ? std::optional(value != 0) : std::nullopt;
}

/// Instructions a frame: at least 1, and never the value that stands for `max`.
inline std::optional<uint64_t> rateOf(const Json& value) {
  const uint64_t rate = numberOf(value).value_or(0);
  return rate == 0 || rate == UINT64_MAX ? std::nullopt : std::optional(rate);
}

inline std::optional<Font> fontOf(const Json& value) {
  const auto found = std::find(kFontNames.begin(), kFontNames.end(), textOf(value));
  return found == kFontNames.end() ? std::nullopt
                                   : std::optional(static_cast<Font>(found - kFontNames.begin()));
}

inline unsigned rotationOf(const Json& value) {
  const uint64_t degrees = numberOf(value).value_or(0);
  return degrees % 90 == 0 ? static_cast<unsigned>(degrees % 360) : 0;
}

}  // namespace hot8::load
