#include "session/bindings.hpp"

namespace hot8::session {
namespace {

struct Role {
  std::string_view databaseName;
  uint8_t usualKey;
  std::array<std::string_view, 3> inputs;
};

/// In the order of kTargetNames.
constexpr std::array<Role, 6> kRoles{{
    {"up", 5, {"Up", "Pad dpup", "Pad lefty-"}},
    {"down", 8, {"Down", "Pad dpdown", "Pad lefty+"}},
    {"left", 7, {"Left", "Pad dpleft", "Pad leftx-"}},
    {"right", 9, {"Right", "Pad dpright", "Pad leftx+"}},
    {"a", 6, {"Space", "Pad a", "Pad x"}},
    {"b", 4, {"Return", "Pad b", "Pad y"}},
}};
static_assert(kKeypadLayout.size() + kRoles.size() == kTargetNames.size());

}  // namespace

Bindings defaultBindings() {
  constexpr std::string_view kPlaces = "1234QWERASDFZXCV";
  Bindings bindings;
  for (size_t place = 0; place < kPlaces.size(); ++place) bindings[{kPlaces[place]}] = kKeypadLayout[place];
  for (size_t role = 0; role < kRoles.size(); ++role) {
    for (const std::string_view input : kRoles[role].inputs) {
      bindings[std::string(input)] = kKeypadLayout.size() + role;
    }
  }
  return bindings;
}

unsigned keyOfTarget(unsigned target, const std::map<std::string, uint8_t>& gameKeys) {
  if (target < kKeypadLayout.size()) return target;
  const Role& role = kRoles.at(target - kKeypadLayout.size());
  const auto own = gameKeys.find(std::string(role.databaseName));
  return own == gameKeys.end() ? role.usualKey : own->second & 15;
}

}  // namespace hot8::session
