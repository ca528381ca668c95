#include "cli/play.hpp"

namespace hot8::cli {

Player addWindowOptions(Command& /*command*/) { return {}; }

std::string whyNoWindow() { return "this hot8 was built without the window"; }

}  // namespace hot8::cli
