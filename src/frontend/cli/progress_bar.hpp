// One line of standard error that is redrawn in place. It appears only on a terminal.
#pragma once

#include <chrono>
#include <cstdint>

namespace hot8::cli {

class ProgressBar {
 public:
  explicit ProgressBar(uint64_t total);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { hide(); }

  void show(uint64_t done) const;
  /// Clears the line for other output.
  void hide() const;

  [[nodiscard]] bool onTerminal() const { return onTerminal_; }
  [[nodiscard]] double seconds() const;

 private:
  uint64_t total_;
  bool onTerminal_;
  std::chrono::steady_clock::time_point begin_ = std::chrono::steady_clock::now();
};

}  // namespace hot8::cli
