#include "libretro/game.hpp"

#include <random>
#include <utility>

#include "core/error.hpp"

namespace hot8::libretro {
namespace {

constexpr unsigned kMessageFrames = 8 * kFramesPerSecond;
constexpr size_t kSamplesPerFrame = kSampleRate / kFramesPerSecond;

}  // namespace

void FrontEnd::tell(const char* message) const {
  retro_message shown{message, kMessageFrames};
  environment(RETRO_ENVIRONMENT_SET_MESSAGE, &shown);
  retro_log_callback logger{};
  if (environment(RETRO_ENVIRONMENT_GET_LOG_INTERFACE, &logger)) logger.log(RETRO_LOG_WARN, "%s\n", message);
}

Game::Game(const FrontEnd& frontEnd, std::string path, std::span<const uint8_t> contents)
    : frontEnd_(frontEnd),
      path_(std::move(path)),
      contents_(contents.begin(), contents.end()),
      settings_(readSettings(frontEnd.environment)),
      program_(io::loadProgram(path_, contents_, settings_.machine)),
      keypad_(program_.presentation, settings_.directions),
      guest_(newGuest()) {
  retro_pixel_format format = RETRO_PIXEL_FORMAT_XRGB8888;
  if (!frontEnd_.environment(RETRO_ENVIRONMENT_SET_PIXEL_FORMAT, &format)) {
    throw InputError("this front end cannot show 32-bit colour");
  }
  unsigned anticlockwiseTurns = (4 - program_.presentation.rotation / 90) % 4;
  rotated_ = frontEnd_.environment(RETRO_ENVIRONMENT_SET_ROTATION, &anticlockwiseTurns);
  for (const std::string& warning : program_.warnings) frontEnd_.tell(warning.c_str());
  keypad_.describe(frontEnd_.environment);
}

api::Guest Game::newGuest() const {
  const uint64_t seed = settings_.machine.seed.value_or(std::random_device()());
  return {Machine(program_.config, program_.rom, seed),
          {fingerprint(program_.rom), program_.ipf},
          settings_.engine};
}

void Game::restart() {
  const auto flags = guest_.machine().flags;
  guest_ = newGuest();
  guest_.edit().flags = flags;
}

void Game::updateSettings() {
  bool changed = false;
  if (!frontEnd_.environment(RETRO_ENVIRONMENT_GET_VARIABLE_UPDATE, &changed) || !changed) return;

  const Config before = program_.config;
  try {
    Settings settings = readSettings(frontEnd_.environment);
    program_ = io::loadProgram(path_, contents_, settings.machine);
    settings_ = std::move(settings);
  } catch (const InputError& error) {
    frontEnd_.tell(error.what());  // Such as a platform that is too small. The game goes on as it was.
    return;
  }
  if (program_.config.platform != before.platform) restart();
  if (program_.config.quirks != before.quirks) guest_.edit().config.quirks = program_.config.quirks;
  if (guest_.engineChoice() != settings_.engine) guest_.setEngine(settings_.engine);
  guest_.setIpf(program_.ipf);
  keypad_ = Keypad(program_.presentation, settings_.directions);
  keypad_.describe(frontEnd_.environment);
}

void Game::runFrame() {
  updateSettings();
  frontEnd_.poll();
  const uint16_t keys = keypad_.read(frontEnd_.input);
  // Cheats write to guest memory unannounced, so every frame counts as an edit.
  Machine& machine = guest_.edit();
  for (unsigned key = 0; key < 16; ++key) machine.setKey(key, (keys >> key & 1) != 0);
  guest_.runFrames(1);
  report();
  present();
  play();
}

/// Says once why the guest has stopped, or why it is slow.
void Game::report() {
  std::string news(guest_.unavailable());
  if (guest_.machine().status == Status::Halted) news = "the program has ended";
  if (guest_.machine().status == Status::Fault) news = io::describeFault(program_, guest_.machine());
  if (!news.empty() && news != reported_) frontEnd_.tell(news.c_str());
  reported_ = std::move(news);
}

void Game::present() {
  const Machine& machine = guest_.machine();
  const io::Palette palette =
      settings_.palette.value_or(program_.presentation.palette.value_or(io::kDefaultPalette));
  const unsigned scale = kWidth / machine.width();
  for (unsigned y = 0; y < kHeight; ++y) {
    for (unsigned x = 0; x < kWidth; ++x) {
      pixels_[y * kWidth + x] = palette[machine.display.pixel(x / scale, y / scale)];
    }
  }
  frontEnd_.video(pixels_.data(), kWidth, kHeight, kWidth * sizeof pixels_[0]);
}

void Game::play() {
  // Run-ahead throws some frames' sound away. Making it would put a jump into the wave that is heard.
  constexpr int kAudioWanted = 2;
  int wanted = 0;
  if (frontEnd_.environment(RETRO_ENVIRONMENT_GET_AUDIO_VIDEO_ENABLE, &wanted) &&
      (wanted & kAudioWanted) == 0) {
    return;
  }
  std::array<int16_t, kSamplesPerFrame> mono{};
  synthesiser_.render(guest_.sound(), mono);
  std::array<int16_t, 2 * kSamplesPerFrame> stereo{};
  for (size_t n = 0; n < stereo.size(); ++n) stereo[n] = mono[n / 2];
  frontEnd_.audio(stereo.data(), mono.size());
}

}  // namespace hot8::libretro
