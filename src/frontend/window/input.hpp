// Routes the keyboard, game controllers and dropped files: to the guest's keypad if bound, and otherwise to
// a command.
#pragma once

#include <map>
#include <string>

#include "window/app.hpp"
#include "window/host.hpp"

namespace hot8::window {

class Input {
 public:
  /// Whether handle has any use for the event.
  static bool wants(const SDL_Event& event);

  /// `typing` says that a text box has the keyboard.
  void handle(App& app, const SDL_Event& event, bool typing);

 private:
  void handleAxis(App& app, const SDL_ControllerAxisEvent& event);

  Subsystem controllerSupport_{SDL_INIT_GAMECONTROLLER};
  std::map<SDL_JoystickID, Owned<SDL_GameController, SDL_GameControllerClose>> controllers_;
  std::map<std::pair<SDL_JoystickID, int>, int> axisDirections_;
};

/// A binding's input as the user's own keyboard layout labels it.
std::string inputLabel(const std::string& input);

/// The same for a keyboard key that is bound to a guest key, or "-" if none is.
std::string keyboardLabel(const session::Bindings& bindings, unsigned key);

}  // namespace hot8::window
