#include "session/recording.hpp"

#include <utility>

namespace hot8::session {

void Recording::add(const KeyEvent& event) {
  if (!finalLength_) events_.push_back(event);
}

void Recording::rewindTo(uint64_t frame) {
  if (!finalLength_) std::erase_if(events_, [&](const KeyEvent& event) { return event.frame > frame; });
}

void Recording::end(const Machine& machine, std::string why) {
  if (finalLength_) return;
  finalLength_ = length(machine);
  whyEnded_ = std::move(why);
}

Limits Recording::length(const Machine& machine) const {
  if (finalLength_) return *finalLength_;
  const uint64_t frames = machine.frames - firstFrame_;
  // A fault is not counted as an instruction, so the replay must be left room to run into it.
  if (machine.status == Status::Fault) return {.frames = frames + 1};
  if (machine.frameUsed > 0) return {.instructions = machine.instructions - firstInstruction_};
  return {.frames = frames};
}

}  // namespace hot8::session
