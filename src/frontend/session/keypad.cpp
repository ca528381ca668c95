#include "session/keypad.hpp"

#include <algorithm>

namespace hot8::session {

void Keypad::press(const std::string& input, unsigned key) {
  const uint16_t before = held();
  inputs_[input] = key & 15;
  queueChangesFrom(before);
}

void Keypad::release(const std::string& input) {
  const uint16_t before = held();
  inputs_.erase(input);
  queueChangesFrom(before);
}

void Keypad::releaseAll() {
  const uint16_t before = held();
  inputs_.clear();
  queueChangesFrom(before);
}

uint16_t Keypad::held() const {
  uint16_t keys = 0;
  for (const auto& input : inputs_) keys |= 1U << input.second;
  return keys;
}

void Keypad::resynchronise(uint16_t guestKeys) {
  pending_.clear();
  queueChangesFrom(guestKeys);
}

void Keypad::queueChangesFrom(uint16_t before) {
  constexpr int kMaxPendingPerKey = 4;
  const uint16_t now = held();
  for (uint8_t key = 0; key < 16; ++key) {
    if (((before ^ now) >> key & 1) == 0) continue;
    const auto sameKey = [key](const KeyEvent& event) { return event.key == key; };
    if (std::count_if(pending_.begin(), pending_.end(), sameKey) < kMaxPendingPerKey) {
      pending_.push_back({0, key, (now >> key & 1) != 0});
    } else {
      // Drumming on a key during a pause must not play out afterwards: this change cancels the last one.
      pending_.erase(std::find_if(pending_.rbegin(), pending_.rend(), sameKey).base() - 1);
    }
  }
}

std::vector<KeyEvent> Keypad::take(uint64_t frame) {
  std::vector<KeyEvent> events;
  unsigned changed = 0;
  for (const KeyEvent& event : pending_) {
    if ((changed >> event.key & 1) != 0) break;
    changed |= 1U << event.key;
    events.push_back({frame, event.key, event.down});
  }
  pending_.erase(pending_.begin(), pending_.begin() + std::ssize(events));
  return events;
}

}  // namespace hot8::session
