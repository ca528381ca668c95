#include "session/runner.hpp"

namespace hot8::session {

Runner::~Runner() {
  quit_ = true;
  { const std::lock_guard lock(mutex_); }
  wake_.notify_one();
  thread_.join();
}

Runner::Hold::Hold(Runner& runner) : runner_(runner) {
  ++runner.waiting_;
  lock_ = std::unique_lock(runner.mutex_);
  --runner.waiting_;
  if (runner.failure_) std::rethrow_exception(runner.failure_);
}

Runner::Hold::~Hold() {
  lock_.unlock();
  runner_.wake_.notify_one();
}

void Runner::loop() {
  std::unique_lock lock(mutex_);
  try {
    while (!quit_) {
      const Pacer::Clock::time_point next = pacer_.work();
      if (next > Pacer::Clock::now()) wake_.wait_until(lock, next, [&] { return quit_.load(); });
      wake_.wait(lock, [&] { return waiting_ == 0 || quit_; });
    }
  } catch (...) {
    failure_ = std::current_exception();
  }
}

}  // namespace hot8::session
