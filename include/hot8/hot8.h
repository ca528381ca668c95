/* hot8: a dynamic recompiler for CHIP-8, SUPER-CHIP and XO-CHIP. This is its C interface.
 *
 *   hot8_emulator* emulator = hot8_create();
 *   if (hot8_load(emulator, rom, rom_size, NULL) < 0) puts(hot8_error(emulator));
 *   hot8_run_frames(emulator, 60);
 *   const uint8_t* pixels = hot8_display(emulator, &width, &height);
 *   hot8_destroy(emulator);
 *
 * Errors   A function that returns int returns a negative HOT8_ERROR_ code when it fails, and hot8_error
 *          says why. A call that is refused changes nothing. No function throws, prints or opens a file.
 * Threads  Emulators share nothing. Each may be used by one thread at a time.
 * Structs  Each begins with its own size, which the caller sets, and grows only at its end. A program
 *          built against this header therefore works with every later libhot8.so.0. */
#ifndef HOT8_HOT8_H
#define HOT8_HOT8_H

/* NOLINTBEGIN(modernize-*,readability-identifier-naming,*-avoid-c-arrays): this header is C. */
#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define HOT8_API __attribute__((visibility("default")))
#else
#define HOT8_API
#endif

#ifdef __cplusplus
#define HOT8_NOEXCEPT noexcept
extern "C" {
#else
#define HOT8_NOEXCEPT
#endif

typedef struct hot8_emulator hot8_emulator;

enum {
  HOT8_OK = 0,
  HOT8_ERROR_ARGUMENT = -1,   /* A null pointer, a number out of range or a struct whose size is not set. */
  HOT8_ERROR_INPUT = -2,      /* A ROM, snapshot, platform or quirk that cannot be used. */
  HOT8_ERROR_NOT_LOADED = -3, /* Neither hot8_load nor hot8_restore has succeeded yet. */
  HOT8_ERROR_NO_MEMORY = -4,
  HOT8_ERROR_INTERNAL = -5 /* A bug in hot8. */
};

/* The status of the guest. */
enum {
  HOT8_RUNNING = 0,
  HOT8_WAITING = 1, /* For a key to be pressed and released. Frames still pass. */
  HOT8_HALTED = 2,
  HOT8_FAULT = 3 /* After a run that returns this, hot8_error describes the fault. */
};

/* The engine changes how fast a result comes, never the result. */
enum {
  HOT8_ENGINE_JIT = 0, /* The recompiler at its best level, -O2. */
  HOT8_ENGINE_JIT_O1 = 1,
  HOT8_ENGINE_JIT_O0 = 2,
  HOT8_ENGINE_INTERPRETER = 3
};

enum { HOT8_MAX_WIDTH = 128, HOT8_MAX_HEIGHT = 64, HOT8_FRAMES_PER_SECOND = 60 };

/* Zero is the default of every field but `size`. */
typedef struct hot8_options {
  size_t size;
  const char* platform; /* vip, chip8 (default), chip48, schip-legacy, schip, xochip, oc8 or rubyquiz. */
  const char* quirks;   /* Changes to the platform, such as "shift=on,wrap=on". */
  uint64_t ipf;         /* Instructions a frame. The default is the platform's usual rate. */
  uint64_t seed;        /* Of the guest's random numbers. */
  int32_t engine;       /* A HOT8_ENGINE_ value. */
  int32_t no_idle_skip; /* If not 0, idle loops are run rather than skipped. The result is the same. */
} hot8_options;

typedef struct hot8_info {
  size_t size;
  const char* platform; /* Valid for as long as the library is loaded. */
  uint64_t ipf;
  uint64_t frames;       /* Completed. */
  uint64_t instructions; /* Executed, idle-skipped ones included. */
  int32_t status;        /* HOT8_RUNNING, HOT8_WAITING, HOT8_HALTED or HOT8_FAULT. */
  int32_t engine;        /* The interpreter if it was chosen, or if this host cannot run compiled code. */
  uint32_t memory_size;
  uint32_t keys; /* Bit K is set while key K is down. */
} hot8_info;

typedef struct hot8_registers {
  size_t size;
  uint8_t v[16];
  uint8_t flags[16];  /* What FX75 saves. Games keep high scores here. */
  uint16_t stack[16]; /* Oldest first. */
  uint16_t i;
  uint16_t pc;
  uint8_t sp; /* Stack entries in use. */
  uint8_t dt;
  uint8_t st;
  uint8_t reserved;
} hot8_registers;

/* Totals since the last hot8_load, hot8_reset or hot8_set_engine. Each instruction is counted in exactly
 * one of the first three. */
typedef struct hot8_statistics {
  size_t size;
  uint64_t compiled;
  uint64_t interpreted;
  uint64_t idle_skipped;
  uint64_t compilations;
  uint64_t invalidations; /* Compiled code discarded because guest memory changed. */
  uint64_t flushes;       /* Times that the code cache filled up. */
  uint64_t code_bytes;
  uint64_t compile_nanoseconds;
} hot8_statistics;

/* The library's version, such as "0.1.0". */
HOT8_API const char* hot8_version(void) HOT8_NOEXCEPT;

/* An emulator with nothing loaded, or NULL if there is no memory. */
HOT8_API hot8_emulator* hot8_create(void) HOT8_NOEXCEPT;
/* Accepts NULL. */
HOT8_API void hot8_destroy(hot8_emulator* emulator) HOT8_NOEXCEPT;
/* One line on the latest error or fault, or "". Never NULL; valid until the next call on `emulator`. */
HOT8_API const char* hot8_error(const hot8_emulator* emulator) HOT8_NOEXCEPT;

/* Starts a new machine with a copy of a binary ROM. `options` may be NULL. */
HOT8_API int hot8_load(hot8_emulator* emulator, const void* rom, size_t size,
                       const hot8_options* options) HOT8_NOEXCEPT;
/* Goes back to the machine as hot8_load made it. The current rate and engine stay. */
HOT8_API int hot8_reset(hot8_emulator* emulator) HOT8_NOEXCEPT;
/* These two may be called between any two runs. */
HOT8_API int hot8_set_ipf(hot8_emulator* emulator, uint64_t ipf) HOT8_NOEXCEPT;
HOT8_API int hot8_set_engine(hot8_emulator* emulator, int engine) HOT8_NOEXCEPT;

/* Completes `count` frames, the first of which may have been begun by hot8_run_instructions. Stops early
 * at a halt or fault. Returns the guest's status, or an error. */
HOT8_API int hot8_run_frames(hot8_emulator* emulator, uint64_t count) HOT8_NOEXCEPT;
/* Runs exactly `count` instructions, completing frames on the way. Stops early at a halt or fault, and at
 * the end of a frame in which the guest waits for a key. Returns the guest's status, or an error. */
HOT8_API int hot8_run_instructions(hot8_emulator* emulator, uint64_t count) HOT8_NOEXCEPT;

/* Presses or releases one of the keys 0 to 15. */
HOT8_API int hot8_set_key(hot8_emulator* emulator, unsigned key, int down) HOT8_NOEXCEPT;
/* The picture at its current size, 64x32 or 128x64: rows from the top, one byte of 0 to 3 a pixel, with
 * no padding. Valid until the next hot8_display or hot8_destroy. NULL, with a size of 0x0, if nothing is
 * loaded. `width` and `height` may be NULL. */
HOT8_API const uint8_t* hot8_display(hot8_emulator* emulator, unsigned* width,
                                     unsigned* height) HOT8_NOEXCEPT;
/* Writes the next `count` mono samples of the latest frame's sound, at 4,000 to 768,000 samples a second.
 * Ask for sample_rate / 60 of them after each frame. */
HOT8_API int hot8_audio(hot8_emulator* emulator, int16_t* samples, size_t count,
                        unsigned sample_rate) HOT8_NOEXCEPT;

/* The range must lie inside guest memory. Writing over code is safe on every engine. */
HOT8_API int hot8_read_memory(hot8_emulator* emulator, size_t address, void* bytes,
                              size_t count) HOT8_NOEXCEPT;
HOT8_API int hot8_write_memory(hot8_emulator* emulator, size_t address, const void* bytes,
                               size_t count) HOT8_NOEXCEPT;
HOT8_API int hot8_get_registers(hot8_emulator* emulator, hot8_registers* registers) HOT8_NOEXCEPT;
HOT8_API int hot8_set_registers(hot8_emulator* emulator, const hot8_registers* registers) HOT8_NOEXCEPT;
HOT8_API int hot8_get_info(hot8_emulator* emulator, hot8_info* info) HOT8_NOEXCEPT;
HOT8_API int hot8_get_statistics(hot8_emulator* emulator, hot8_statistics* statistics) HOT8_NOEXCEPT;

/* The whole machine, in a form that any engine, host and later version can resume. The bytes are valid
 * until the next hot8_snapshot or hot8_destroy. */
HOT8_API int hot8_snapshot(hot8_emulator* emulator, const void** bytes, size_t* size) HOT8_NOEXCEPT;
/* Replaces the machine, platform and quirks included, but keeps the rate and the engine. A snapshot of
 * another ROM is refused. If nothing is loaded any snapshot will do: the rate is then the snapshot's, and
 * hot8_reset comes back to it. */
HOT8_API int hot8_restore(hot8_emulator* emulator, const void* bytes, size_t size) HOT8_NOEXCEPT;

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*,readability-identifier-naming,*-avoid-c-arrays) */

#endif
