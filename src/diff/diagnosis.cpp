#include "diff/diagnosis.hpp"

#include "diff/shrinker.hpp"

namespace hot8::diff {

Diagnosis diagnose(const Campaign& campaign, const Failure& failure, std::chrono::milliseconds patience) {
  // Each attempt that still hangs costs a whole timeout, so shrinking a hang uses a shorter one.
  const auto timeout = failure.verdict.kind == Verdict::Kind::Hung ? campaign.timeout / 10 : campaign.timeout;
  const auto verdictOn = [&](const Trial& trial) { return runIsolated(trial, campaign.candidate, timeout); };
  const auto failsAlike = [&](const Trial& trial) { return verdictOn(trial).kind == failure.verdict.kind; };

  const Trial original = makeTrial(failure.seed, campaign.pins);
  if (!failsAlike(original)) return {original, false};

  Diagnosis diagnosis{shrink(original, failsAlike, patience)};
  for (size_t index = 0; index < jit::kOptimisations.size(); ++index) {
    if (!diagnosis.trial.options.uses(static_cast<jit::Optimisation>(index))) continue;
    Trial without = diagnosis.trial;
    without.options.disabled.set(index);
    if (!verdictOn(without).failed()) diagnosis.suspects.push_back(jit::kOptimisations[index].name);
  }
  return diagnosis;
}

}  // namespace hot8::diff
