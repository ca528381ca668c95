// What the fuzzer does with a failing seed, before a person looks at it.
#pragma once

#include <chrono>
#include <string_view>
#include <vector>

#include "diff/campaign.hpp"

namespace hot8::diff {

struct Diagnosis {
  Trial trial;  ///< Shrunk, and failing in the same way.
  /// False if the seed passed when it was run alone. The trial is then the seed's own.
  bool repeatable = true;
  /// The optimisations without any one of which the trial passes.
  std::vector<std::string_view> suspects{};
};

Diagnosis diagnose(const Campaign& campaign, const Failure& failure, std::chrono::milliseconds patience);

}  // namespace hot8::diff
