#include "window/window.hpp"

#include <SDL.h>

#include "window/main_loop.hpp"

namespace hot8::window {

std::string whyUnavailable() {
  const auto isSet = [](const char* variable) {
    const char* value = SDL_getenv(variable);
    return value != nullptr && *value != '\0';
  };
  const bool driverChosen = isSet("SDL_VIDEODRIVER");
#ifdef __linux__
  if (!driverChosen && !isSet("DISPLAY") && !isSet("WAYLAND_DISPLAY")) return "there is no display";
#endif
  if (SDL_VideoInit(nullptr) != 0) return std::string("the display cannot be opened: ") + SDL_GetError();
  // When no real driver works, SDL settles for one that shows nothing.
  const std::string driver = SDL_GetCurrentVideoDriver();
  SDL_VideoQuit();
  const bool invisible = driver == "offscreen" || driver == "dummy";
  return invisible && !driverChosen ? "the display cannot be opened" : "";
}

std::optional<io::Outcome> play(const Request& request) {
  MainLoop loop(request);
  while (!loop.app().quitting) loop.runFrame();
  return loop.app().finish();
}

}  // namespace hot8::window
