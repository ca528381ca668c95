// Makes a failing trial small enough to understand. It tries one simplification after another, keeps each
// that still fails, and stops when none does: no word of the ROM can then be deleted or blanked.
#pragma once

#include <chrono>
#include <functional>

#include "diff/trial.hpp"

namespace hot8::diff {

/// `fails` must be true of `trial`. When the time is up, the smallest trial so far is returned.
Trial shrink(Trial trial, const std::function<bool(const Trial&)>& fails, std::chrono::milliseconds patience);

}  // namespace hot8::diff
