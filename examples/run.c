/* Runs a ROM for a second and prints its screen. Usage: run_c ROM [PLATFORM] */
#include <hot8/hot8.h>
#include <inttypes.h>
#include <stdio.h>

static void print(hot8_emulator* emulator) {
  unsigned width = 0;
  unsigned height = 0;
  const uint8_t* pixels = hot8_display(emulator, &width, &height);
  for (unsigned y = 0; y < height; ++y) {
    for (unsigned x = 0; x < width; ++x) putchar(".#o@"[pixels[y * width + x]]);
    putchar('\n');
  }
  hot8_info info = {.size = sizeof info};
  hot8_get_info(emulator, &info);
  printf("%" PRIu64 " instructions\n", info.instructions);
}

int main(int argc, char** argv) {
  if (argc < 2) {
    fputs("usage: run_c ROM [PLATFORM]\n", stderr);
    return 1;
  }
  FILE* file = fopen(argv[1], "rb");
  if (!file) {
    perror(argv[1]);
    return 1;
  }
  uint8_t rom[0x10000];
  const size_t size = fread(rom, 1, sizeof rom, file);
  fclose(file);

  hot8_emulator* emulator = hot8_create();
  const hot8_options options = {.size = sizeof options, .platform = argc > 2 ? argv[2] : NULL, .ipf = 10000};
  int result = hot8_load(emulator, rom, size, &options);
  if (result == HOT8_OK) result = hot8_run_frames(emulator, 60);

  const int failed = result < 0 || result == HOT8_FAULT;
  if (failed) {
    fprintf(stderr, "%s\n", hot8_error(emulator));
  } else {
    print(emulator);
  }
  hot8_destroy(emulator);
  return failed;
}
