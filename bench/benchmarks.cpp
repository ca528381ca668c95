// Three families, over the programs in roms/ and any CHIP-8 ROM files named on the command line:
//
//   speed/ROM/ENGINE     MIPS of a warm engine, in its best turn
//   compile/ROM/LEVEL    what a fresh engine spends on compiling: in all, and for its largest unit
//   worth/OPTIMISATION   how many times slower -O2 is without it: the geometric mean and the worst case, of
//                        each ROM at 1,000,000 and at 1,000 instructions a frame
//
// Idle skipping is off throughout.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <iterator>

#include "interp/interpreter.hpp"
#include "jit/runtime/recompiler.hpp"
#include "lang/assembler.hpp"
#include "roms/roms.hpp"

namespace hot8 {
namespace {

constexpr uint64_t kIpf = 1'000'000;
constexpr uint64_t kShortIpf = 1000;
constexpr std::chrono::milliseconds kWarmUp{40};
constexpr std::chrono::milliseconds kTurn{4};

struct Program {
  std::string name;
  Config config;
  std::vector<uint8_t> rom;
};

jit::Options optionsAt(int level) {
  jit::Options options;
  options.level = level;
  options.idleSkip = false;
  return options;
}

class Subject {
 public:
  Subject(const Program& program, std::unique_ptr<Engine> engine, uint64_t ipf = kIpf)
      : machine_(std::make_unique<Machine>(program.config, program.rom)),
        engine_(std::move(engine)),
        ipf_(ipf) {}

  void run(uint64_t instructions) {
    if (engine_->run(*machine_, {.ipf = ipf_, .instructions = machine_->instructions + instructions}) !=
        Stop::InstructionLimit) {
      throw InputError("a benchmark ROM must run for ever without a key");
    }
  }

  /// Runs for at least that long, and returns the MIPS.
  double runFor(std::chrono::milliseconds time) {
    const auto start = std::chrono::steady_clock::now();
    for (uint64_t done = kIpf;; done += kIpf) {
      run(kIpf);
      const std::chrono::duration<double, std::micro> elapsed = std::chrono::steady_clock::now() - start;
      if (elapsed >= time) return static_cast<double>(done) / elapsed.count();
    }
  }

  [[nodiscard]] const Statistics& statistics() const { return engine_->statistics(); }

 private:
  std::unique_ptr<Machine> machine_;
  std::unique_ptr<Engine> engine_;
  uint64_t ipf_;
};

/// Level -1 is the interpreter.
void measureSpeed(benchmark::State& state, const Program& program, int level) {
  std::unique_ptr<Engine> engine = std::make_unique<interp::Interpreter>();
  if (level >= 0) engine = std::make_unique<jit::Recompiler>(optionsAt(level));
  Subject subject(program, std::move(engine));
  subject.runFor(kWarmUp);
  double best = 0;
  for ([[maybe_unused]] auto iteration : state) best = std::max(best, subject.runFor(kTurn));
  state.counters["MIPS"] = best;
}

void measureCompiling(benchmark::State& state, const Program& program, int level) {
  for ([[maybe_unused]] auto iteration : state) {
    Subject subject(program, std::make_unique<jit::Recompiler>(optionsAt(level)));
    subject.run(5 * kIpf);
    const Statistics& statistics = subject.statistics();
    state.SetIterationTime(static_cast<double>(statistics.compileNanoseconds) / 1e9);
    state.counters["units"] = static_cast<double>(statistics.compilations);
    state.counters["longest_ms"] = static_cast<double>(statistics.longestCompileNanoseconds) / 1e6;
    state.counters["code_bytes"] = static_cast<double>(statistics.codeBytes);
  }
}

/// The two engines take turns, and the median of the ratios counts.
double slowdown(const Program& program, const jit::Options& reduced, uint64_t ipf) {
  Subject with(program, std::make_unique<jit::Recompiler>(optionsAt(2)), ipf);
  Subject without(program, std::make_unique<jit::Recompiler>(reduced), ipf);
  with.runFor(kWarmUp);
  without.runFor(kWarmUp);
  std::array<double, 5> ratios{};
  for (double& ratio : ratios) ratio = with.runFor(kTurn) / without.runFor(kTurn);
  std::sort(ratios.begin(), ratios.end());
  return ratios[ratios.size() / 2];
}

void measureWorth(benchmark::State& state, const std::vector<Program>& programs, size_t optimisation) {
  jit::Options reduced = optionsAt(2);
  reduced.disabled.set(optimisation);
  for ([[maybe_unused]] auto iteration : state) {
    double logSum = 0;
    double worst = 0;
    for (const Program& program : programs) {
      for (const uint64_t ipf : {kIpf, kShortIpf}) {
        const double ratio = slowdown(program, reduced, ipf);
        logSum += std::log(ratio);
        if (ratio > worst) state.SetLabel(fmt::format("{} at {}", program.name, ipf));
        worst = std::max(worst, ratio);
      }
    }
    state.counters["mean"] = std::exp(logSum / static_cast<double>(programs.size() * 2));
    state.counters["worst"] = worst;
  }
}

std::vector<Program> loadPrograms(std::span<char*> paths) {
  std::vector<Program> programs;
  for (const roms::Rom& rom : roms::benchmarks()) {
    programs.push_back({std::string(rom.name), Config::of(rom.platform),
                        lang::assemble(rom.source, lang::Syntax::Octo, rom.name).bytes});
  }
  for (const std::filesystem::path path : paths) {
    std::ifstream file(path, std::ios::binary);
    if (!file) throw InputError(fmt::format("cannot read {}", path.string()));
    programs.push_back({path.stem().string(), Config{}, {std::istreambuf_iterator<char>(file), {}}});
  }
  return programs;
}

void registerAll(const std::vector<Program>& programs) {
  const auto add = [](const std::string& name, auto&&... arguments) {
    return benchmark::RegisterBenchmark(name.c_str(), arguments...)->Unit(benchmark::kMillisecond);
  };
  for (const Program& program : programs) {
    add(fmt::format("speed/{}/interp", program.name), measureSpeed, program, -1);
    for (int level : {0, 1, 2})
      add(fmt::format("speed/{}/O{}", program.name, level), measureSpeed, program, level);
  }
  for (const Program& program : programs) {
    for (int level : {0, 1, 2}) {
      add(fmt::format("compile/{}/O{}", program.name, level), measureCompiling, program, level)
          ->UseManualTime()
          ->Iterations(5);
    }
  }
  for (size_t index = 0; index < jit::kOptimisations.size(); ++index) {
    add(fmt::format("worth/{}", jit::kOptimisations[index].name), measureWorth, programs, index)
        ->Iterations(1);
  }
}

}  // namespace
}  // namespace hot8

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  try {
    hot8::registerAll(hot8::loadPrograms(std::span(argv, argc).subspan(1)));
    benchmark::RunSpecifiedBenchmarks();
  } catch (const std::exception& error) {
    fmt::print(stderr, "hot8_benchmarks: {}\n", error.what());
    return 2;
  }
  benchmark::Shutdown();
}
