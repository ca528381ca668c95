#include "session/sound_queue.hpp"

#include <algorithm>

namespace hot8::session {
namespace {

constexpr size_t kSoundCushion = 2;  ///< Frames kept in hand against jitter.
constexpr size_t kMaxSoundBacklog = 8;
constexpr unsigned kMaxHeldFrames = 4;  ///< How long a note outlasts a guest that has stopped.

}  // namespace

void SoundQueue::configure(Waveform waveform, double volume) {
  const std::lock_guard lock(mutex_);
  synthesiser_.setWaveform(waveform);
  synthesiser_.setVolume(volume);
}

void SoundQueue::push(const Sound& frame) {
  const std::lock_guard lock(mutex_);
  // Delay that has built up is shed during silence, where nobody hears it go.
  if (!frame.on && frames_.size() > kSoundCushion && !frames_.back().on) return;
  if (frames_.size() == kMaxSoundBacklog) frames_.pop_front();
  frames_.push_back(frame);
}

void SoundQueue::startFrame() {
  samplesLeft_ = synthesiser_.nextFrameLength();
  const bool refilling =
      framesMissed_ > 0 && framesMissed_ < kMaxHeldFrames && frames_.size() < kSoundCushion;
  if (frames_.empty() || refilling) {
    if (++framesMissed_ > kMaxHeldFrames) current_.on = false;
    return;
  }
  framesMissed_ = 0;
  current_ = frames_.front();
  frames_.pop_front();
}

void SoundQueue::render(std::span<int16_t> samples) {
  const std::lock_guard lock(mutex_);
  while (!samples.empty()) {
    if (samplesLeft_ == 0) startFrame();
    const size_t count = std::min(samplesLeft_, samples.size());
    synthesiser_.render(current_, samples.first(count));
    samples = samples.subspan(count);
    samplesLeft_ -= count;
  }
}

}  // namespace hot8::session
