// Carries the player's presses to the guest, which sees keys change only at the start of a frame. A key
// changes at most once a frame, so a tap shorter than a frame is stretched to one and never lost.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/key_player.hpp"

namespace hot8::session {

class Keypad {
 public:
  /// `input` names what was pressed, such as a keyboard key. A guest key is down while any input holds it.
  void press(const std::string& input, unsigned key);
  void release(const std::string& input);
  void releaseAll();

  /// Bit K is set while the player holds key K.
  [[nodiscard]] uint16_t held() const;

  /// After a rewind or a load: brings a guest that believes in `guestKeys` up to date with the player.
  void resynchronise(uint16_t guestKeys);

  /// The events to apply at the start of `frame`.
  std::vector<KeyEvent> take(uint64_t frame);

 private:
  void queueChangesFrom(uint16_t before);

  std::map<std::string, unsigned> inputs_;
  std::vector<KeyEvent> pending_;
};

}  // namespace hot8::session
