// hot8: a dynamic recompiler for CHIP-8, SUPER-CHIP and XO-CHIP. This is its C++20 interface.
//
//   hot8::Emulator emulator(rom, {.platform = "schip", .ipf = 1000});
//   emulator.runFrames(60);
//   const hot8::Picture picture = emulator.display();
//
// It is an inline layer over hot8.h, which documents each operation. No C++ type crosses into the library,
// so it works with any compiler and standard library. Failures throw hot8::Error.
#pragma once

#include <hot8/hot8.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace hot8 {
inline namespace v1 {

class Error : public std::runtime_error {
 public:
  Error(int code, const char* message) : std::runtime_error(message), code_(code) {}

  /// A HOT8_ERROR_ value.
  [[nodiscard]] int code() const { return code_; }

 private:
  int code_;
};

enum class Status : uint8_t {
  Running = HOT8_RUNNING,
  Waiting = HOT8_WAITING,
  Halted = HOT8_HALTED,
  Fault = HOT8_FAULT,
};

enum class Engine : uint8_t {
  Jit = HOT8_ENGINE_JIT,
  JitO1 = HOT8_ENGINE_JIT_O1,
  JitO0 = HOT8_ENGINE_JIT_O0,
  Interpreter = HOT8_ENGINE_INTERPRETER,
};

struct Options {
  std::string platform = "chip8";
  std::string quirks{};  ///< Such as "shift=on,wrap=on".
  uint64_t ipf = 0;      ///< Instructions a frame; 0 is the platform's usual rate.
  uint64_t seed = 0;
  Engine engine = Engine::Jit;
  bool idleSkip = true;
};

/// A copy of the display.
struct Picture {
  unsigned width = 0;
  unsigned height = 0;
  std::vector<uint8_t> pixels;  ///< Rows from the top; each pixel is 0 to 3.

  [[nodiscard]] uint8_t at(unsigned x, unsigned y) const { return pixels[size_t{y} * width + x]; }
  bool operator==(const Picture&) const = default;
};

using Info = hot8_info;
using Registers = hot8_registers;
using Statistics = hot8_statistics;

/// One machine and the engine that runs it. It can be moved but not copied, and used by one thread at a
/// time, even through its const members.
class Emulator {
 public:
  /// With nothing loaded.
  Emulator() : handle_(hot8_create()) {
    if (!handle_) throw std::bad_alloc();
  }
  explicit Emulator(std::span<const uint8_t> rom, const Options& options = {}) : Emulator() {
    load(rom, options);
  }

  void load(std::span<const uint8_t> rom, const Options& options = {}) {
    hot8_options plain{};
    plain.size = sizeof plain;
    plain.platform = options.platform.c_str();
    plain.quirks = options.quirks.c_str();
    plain.ipf = options.ipf;
    plain.seed = options.seed;
    plain.engine = static_cast<int32_t>(options.engine);
    plain.no_idle_skip = options.idleSkip ? 0 : 1;
    check(hot8_load(handle(), rom.data(), rom.size(), &plain));
  }
  void reset() { check(hot8_reset(handle())); }
  void setIpf(uint64_t ipf) { check(hot8_set_ipf(handle(), ipf)); }
  void setEngine(Engine engine) { check(hot8_set_engine(handle(), static_cast<int>(engine))); }

  /// A guest's fault is a status, not an exception.
  Status runFrames(uint64_t count = 1) {
    return static_cast<Status>(check(hot8_run_frames(handle(), count)));
  }
  Status runInstructions(uint64_t count) {
    return static_cast<Status>(check(hot8_run_instructions(handle(), count)));
  }
  /// Describes the fault, after a run has returned Status::Fault.
  [[nodiscard]] std::string error() const { return hot8_error(handle()); }

  void setKey(unsigned key, bool down) { check(hot8_set_key(handle(), key, down ? 1 : 0)); }
  [[nodiscard]] Picture display() const {
    Picture picture;
    const uint8_t* pixels = hot8_display(handle(), &picture.width, &picture.height);
    if (pixels == nullptr) throw Error(HOT8_ERROR_NOT_LOADED, hot8_error(handle()));
    picture.pixels.assign(pixels, pixels + size_t{picture.width} * picture.height);
    return picture;
  }
  void audio(std::span<int16_t> samples, unsigned sampleRate) {
    check(hot8_audio(handle(), samples.data(), samples.size(), sampleRate));
  }

  void readMemory(size_t address, std::span<uint8_t> bytes) const {
    check(hot8_read_memory(handle(), address, bytes.data(), bytes.size()));
  }
  void writeMemory(size_t address, std::span<const uint8_t> bytes) {
    check(hot8_write_memory(handle(), address, bytes.data(), bytes.size()));
  }
  [[nodiscard]] Registers registers() const { return get(hot8_get_registers); }
  void setRegisters(Registers values) {
    values.size = sizeof values;
    check(hot8_set_registers(handle(), &values));
  }
  [[nodiscard]] Info info() const { return get(hot8_get_info); }
  [[nodiscard]] Statistics statistics() const { return get(hot8_get_statistics); }

  [[nodiscard]] std::vector<uint8_t> snapshot() const {
    const void* bytes = nullptr;
    size_t size = 0;
    check(hot8_snapshot(handle(), &bytes, &size));
    const auto* first = static_cast<const uint8_t*>(bytes);
    return {first, first + size};
  }
  void restore(std::span<const uint8_t> bytes) { check(hot8_restore(handle(), bytes.data(), bytes.size())); }

  /// For calling the C interface.
  [[nodiscard]] hot8_emulator* handle() const { return handle_.get(); }

 private:
  struct Destroy {
    void operator()(hot8_emulator* emulator) const { hot8_destroy(emulator); }
  };

  int check(int result) const {  // NOLINT(modernize-use-nodiscard): most callers only want the throw.
    if (result < 0) throw Error(result, hot8_error(handle()));
    return result;
  }

  template <class Struct>
  Struct get(int (*function)(hot8_emulator*, Struct*)) const {
    Struct result{};
    result.size = sizeof result;
    check(function(handle(), &result));
    return result;
  }

  std::unique_ptr<hot8_emulator, Destroy> handle_;
};

}  // namespace v1
}  // namespace hot8
