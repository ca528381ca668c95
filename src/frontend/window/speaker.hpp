// Plays a SoundQueue on the default sound device, if there is one.
#pragma once

#include "session/sound_queue.hpp"
#include "window/host.hpp"

namespace hot8::window {

class Speaker {
 public:
  explicit Speaker(session::SoundQueue& sounds);
  Speaker(const Speaker&) = delete;
  Speaker& operator=(const Speaker&) = delete;
  ~Speaker();

  [[nodiscard]] bool works() const { return device_ != 0; }

 private:
  Owned<void, SDL_UnloadObject> alsa_;
  Subsystem audio_{SDL_INIT_AUDIO};
  SDL_AudioDeviceID device_ = 0;
};

}  // namespace hot8::window
