// The key events that a guest has seen. With the ROM and the options they decide the whole run, so they can
// replay it, up to the first change that did not come through the keys.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/key_player.hpp"

namespace hot8::session {

class Recording {
 public:
  explicit Recording(const Machine& start)
      : firstFrame_(start.frames), firstInstruction_(start.instructions) {}

  void add(const KeyEvent& event);
  /// The run has gone back to a point within `frame`.
  void rewindTo(uint64_t frame);
  /// Nothing after this point can be replayed. `why` continues "The recording ends here, because".
  void end(const Machine& machine, std::string why);

  [[nodiscard]] const std::vector<KeyEvent>& events() const { return events_; }
  /// Empty until it has ended.
  [[nodiscard]] const std::string& whyEnded() const { return whyEnded_; }

  /// The --frames or --instructions that stop a replay at the end, or else where `machine` is now.
  [[nodiscard]] Limits length(const Machine& machine) const;

 private:
  uint64_t firstFrame_;
  uint64_t firstInstruction_;
  std::vector<KeyEvent> events_;
  std::optional<Limits> finalLength_;
  std::string whyEnded_;
};

}  // namespace hot8::session
