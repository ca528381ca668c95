#include "window/speaker.hpp"

namespace hot8::window {
namespace {

void ignoreAlsaError(const char* /*file*/, int /*line*/, const char* /*function*/, int /*error*/,
                     const char* /*format*/, ...) {}

/// ALSA prints a page of complaints when it finds no sound card. Returns the library, if it is installed.
void* quietenAlsa() {
  void* alsa = SDL_LoadObject("libasound.so.2");
  void* setHandler = alsa != nullptr ? SDL_LoadFunction(alsa, "snd_lib_error_set_handler") : nullptr;
  if (setHandler != nullptr)
    reinterpret_cast<int (*)(decltype(&ignoreAlsaError))>(setHandler)(ignoreAlsaError);
  return alsa;
}

void fillSoundBuffer(void* sounds, Uint8* buffer, int bytes) {
  static_cast<session::SoundQueue*>(sounds)->render(
      {reinterpret_cast<int16_t*>(buffer), bytes / sizeof(int16_t)});
}

}  // namespace

Speaker::Speaker(session::SoundQueue& sounds) : alsa_(quietenAlsa()) {
  if (!audio_.started()) return;
  SDL_AudioSpec wanted{};
  wanted.freq = session::SoundQueue::kSampleRate;
  wanted.format = AUDIO_S16SYS;
  wanted.channels = 1;
  wanted.samples = 512;
  wanted.callback = fillSoundBuffer;
  wanted.userdata = &sounds;
  device_ = SDL_OpenAudioDevice(nullptr, 0, &wanted, nullptr, 0);
  if (works()) SDL_PauseAudioDevice(device_, 0);
}

Speaker::~Speaker() {
  if (works()) SDL_CloseAudioDevice(device_);
}

}  // namespace hot8::window
