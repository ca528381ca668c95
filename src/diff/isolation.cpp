#include "diff/isolation.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <system_error>

namespace hot8::diff {
namespace {

/// Sanitizers exit with 1.
constexpr int kExitDiffered = 77;

/// Being noexcept, this never lets an exception unwind into the parent's code.
[[noreturn]] void runAsChild(const std::function<bool()>& work) noexcept {
  const rlimit noCoreFiles{0, 0};
  setrlimit(RLIMIT_CORE, &noCoreFiles);
  std::signal(SIGPROF, SIG_DFL);
  _exit(work() ? 0 : kExitDiffered);
}

Verdict verdictOf(int status) {
  using Kind = Verdict::Kind;
  if (WIFSIGNALED(status))
    return {WTERMSIG(status) == SIGPROF ? Kind::Hung : Kind::Crashed, WTERMSIG(status)};
  if (WEXITSTATUS(status) == 0) return {Kind::Agreed};
  return {WEXITSTATUS(status) == kExitDiffered ? Kind::Differed : Kind::Crashed};
}

}  // namespace

std::string describe(const Verdict& verdict) {
  switch (verdict.kind) {
    case Verdict::Kind::Agreed: return "the engines agree";
    case Verdict::Kind::Differed: return "the engines differ";
    case Verdict::Kind::Hung: return "the recompiler hung";
    case Verdict::Kind::Crashed: break;
  }
  return fmt::format("the recompiler crashed ({})",
                     verdict.signal == 0 ? "it ended the process" : strsignal(verdict.signal));
}

Child::Child(const std::function<bool()>& work) : pid_(fork()) {
  if (pid_ < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  if (pid_ == 0) runAsChild(work);
}

Child::~Child() {
  if (verdict_) return;
  kill(pid_, SIGKILL);
  waitpid(pid_, nullptr, 0);
}

Verdict Child::wait() {
  while (!verdict_) reap(0);
  return *verdict_;
}

std::optional<Verdict> Child::poll() {
  if (!verdict_) reap(WNOHANG);
  return verdict_;
}

void Child::reap(int flags) {
  int status = 0;
  const pid_t ended = waitpid(pid_, &status, flags);
  if (ended == pid_) verdict_ = verdictOf(status);
  if (ended < 0 && errno != EINTR) {
    throw std::system_error(errno, std::generic_category(), "cannot wait for a process");
  }
}

void limitProcessorTime(std::chrono::milliseconds limit) {
  itimerval timer{};
  timer.it_value.tv_sec = limit.count() / 1000;
  timer.it_value.tv_usec = static_cast<suseconds_t>(limit.count() % 1000 * 1000);
  setitimer(ITIMER_PROF, &timer, nullptr);
}

Verdict runIsolated(const Trial& trial, const Candidate& candidate, std::chrono::milliseconds timeout) {
  Child child([&] {
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    limitProcessorTime(timeout);
    return !runTrial(trial, candidate).mismatch;
  });
  return child.wait();
}

}  // namespace hot8::diff
