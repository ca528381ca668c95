// Joins two clocks: frames arrive from the guest's thread at about 60 Hz, and the sound device asks for
// samples on its own. Whole frames are queued and synthesised on demand, so when either side is late a
// note gets longer or shorter by a frame, but the wave is never cut.
#pragma once

#include <deque>
#include <mutex>
#include <span>

#include "core/audio.hpp"

namespace hot8::session {

/// Every function may be called from any thread.
class SoundQueue {
 public:
  static constexpr unsigned kSampleRate = 48000;

  void configure(Waveform waveform, double volume);
  void push(const Sound& frame);
  void render(std::span<int16_t> samples);

 private:
  void startFrame();

  std::mutex mutex_;
  Synthesiser synthesiser_{kSampleRate};
  std::deque<Sound> frames_;
  Sound current_;
  size_t samplesLeft_ = 0;
  unsigned framesMissed_ = 0;
};

}  // namespace hot8::session
