// Runs a ROM for a second and prints its screen. Usage: run_cpp ROM [PLATFORM]
#include <fstream>
#include <hot8/hot8.hpp>
#include <iostream>
#include <iterator>

int main(int argc, char** argv) try {
  if (argc < 2) throw std::runtime_error("usage: run_cpp ROM [PLATFORM]");
  std::ifstream file(argv[1], std::ios::binary);
  if (!file) throw std::runtime_error(std::string("cannot open ") + argv[1]);
  const std::vector<uint8_t> rom(std::istreambuf_iterator<char>(file), {});

  hot8::Emulator emulator(rom, {.platform = argc > 2 ? argv[2] : "chip8", .ipf = 10000});
  if (emulator.runFrames(60) == hot8::Status::Fault) throw std::runtime_error(emulator.error());

  const hot8::Picture picture = emulator.display();
  for (unsigned y = 0; y < picture.height; ++y) {
    for (unsigned x = 0; x < picture.width; ++x) std::cout << ".#o@"[picture.at(x, y)];
    std::cout << '\n';
  }
  std::cout << emulator.info().instructions << " instructions\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
