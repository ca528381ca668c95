// Wrong machine code does not only compute wrong results: it crashes, or never returns. Trials therefore
// run in child processes, whose parent lives to name the seed and to shrink the program.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <functional>
#include <optional>
#include <string>

#include "diff/trial.hpp"

namespace hot8::diff {

struct Verdict {
  enum class Kind : uint8_t { Agreed, Differed, Crashed, Hung };
  Kind kind = Kind::Agreed;
  int signal = 0;  ///< That ended a crashed process; 0 if it exited, as a sanitizer makes it do.

  [[nodiscard]] bool failed() const { return kind != Kind::Agreed; }
};

/// Such as "the engines differ" or "crashed (Segmentation fault)".
std::string describe(const Verdict& verdict);

/// A forked copy of this process. It is killed if it is still running when this object goes.
class Child {
 public:
  /// `work` returns whether the engines agreed.
  explicit Child(const std::function<bool()>& work);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  Verdict wait();
  /// The verdict, if the child has ended.
  std::optional<Verdict> poll();

 private:
  void reap(int flags);

  pid_t pid_;
  std::optional<Verdict> verdict_;
};

/// For a child to call: it counts as hung once it has used this much more processor time. Time spent
/// waiting for a processor does not count, so a busy machine raises no false alarm.
void limitProcessorTime(std::chrono::milliseconds limit);

/// Standard error is discarded, or shrinking would print a sanitizer's report hundreds of times.
Verdict runIsolated(const Trial& trial, const Candidate& candidate, std::chrono::milliseconds timeout);

}  // namespace hot8::diff
