// Runs the trials of many consecutive seeds, on several processes, until one fails.
#pragma once

#include <chrono>
#include <functional>
#include <optional>

#include "diff/isolation.hpp"
#include "diff/trial.hpp"

namespace hot8::diff {

struct Campaign {
  uint64_t firstSeed = 0;
  uint64_t programs = 0;  ///< In all shards together.
  uint64_t shard = 0;     ///< Of `shards`, from 0. It takes every seed whose offset leaves this remainder.
  uint64_t shards = 1;
  unsigned jobs = 1;
  std::chrono::milliseconds timeout{10'000};  ///< Processor time after which one trial counts as hung.
  Pins pins{};
  Candidate candidate = makeRecompiler;

  [[nodiscard]] uint64_t programsInShard() const {
    return programs / shards + (shard < programs % shards ? 1 : 0);
  }
};

/// Sums over the trials that have passed.
struct Totals {
  uint64_t programs = 0;
  uint64_t endedEarly = 0;  ///< By a halt, a fault or a key wait, before their instruction limit.
  uint64_t slices = 0;
  uint64_t instructions = 0;
  uint64_t inRegions = 0;
  uint64_t inBlocks = 0;
  uint64_t interpreted = 0;
  uint64_t idleSkipped = 0;
  uint64_t compilations = 0;
  uint64_t invalidations = 0;
  uint64_t flushes = 0;

  bool operator==(const Totals&) const = default;
};

struct Failure {
  uint64_t seed = 0;
  Verdict verdict;
};

struct CampaignResult {
  Totals totals;
  std::optional<Failure> failure;  ///< The first in seed order, however many jobs ran.
};

/// Calls `onProgress` many times a second. Throws InputError for a malformed pin.
CampaignResult runCampaign(const Campaign& campaign,
                           const std::function<void(const Totals&)>& onProgress = {});

}  // namespace hot8::diff
