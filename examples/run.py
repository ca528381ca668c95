#!/usr/bin/env python3
"""Runs a ROM for a second and prints its screen. Usage: run.py ROM [PLATFORM]

Set HOT8_LIBRARY to the path of libhot8.so if it is not installed.
"""

import ctypes
import os
import sys
from ctypes import POINTER, byref, c_char_p, c_size_t, c_uint, c_uint8, c_uint64, c_void_p
from pathlib import Path

FAULT = 3


# A struct carries its size, so it is enough to declare its fields up to the last one used.
class Options(ctypes.Structure):
    _fields_ = [("size", c_size_t), ("platform", c_char_p), ("quirks", c_char_p), ("ipf", c_uint64)]


class Info(ctypes.Structure):
    _fields_ = [
        ("size", c_size_t),
        ("platform", c_char_p),
        ("ipf", c_uint64),
        ("frames", c_uint64),
        ("instructions", c_uint64),
    ]


def open_library() -> ctypes.CDLL:
    library = ctypes.CDLL(os.environ.get("HOT8_LIBRARY", "libhot8.so.0"))
    library.hot8_create.restype = c_void_p
    library.hot8_destroy.argtypes = [c_void_p]
    library.hot8_error.argtypes = [c_void_p]
    library.hot8_error.restype = c_char_p
    library.hot8_load.argtypes = [c_void_p, c_char_p, c_size_t, POINTER(Options)]
    library.hot8_run_frames.argtypes = [c_void_p, c_uint64]
    library.hot8_display.argtypes = [c_void_p, POINTER(c_uint), POINTER(c_uint)]
    library.hot8_display.restype = POINTER(c_uint8)
    library.hot8_get_info.argtypes = [c_void_p, POINTER(Info)]
    return library


def run(rom: bytes, platform: str) -> None:
    hot8 = open_library()
    emulator = hot8.hot8_create()
    try:
        options = Options(size=ctypes.sizeof(Options), platform=platform.encode(), ipf=10000)
        result = hot8.hot8_load(emulator, rom, len(rom), byref(options))
        if result == 0:
            result = hot8.hot8_run_frames(emulator, 60)
        if result < 0 or result == FAULT:
            sys.exit(hot8.hot8_error(emulator).decode(errors="replace"))

        width, height = c_uint(), c_uint()
        pixels = hot8.hot8_display(emulator, byref(width), byref(height))
        for y in range(height.value):
            print("".join(".#o@"[pixel] for pixel in pixels[y * width.value : (y + 1) * width.value]))
        info = Info(size=ctypes.sizeof(Info))
        hot8.hot8_get_info(emulator, byref(info))
        print(info.instructions, "instructions")
    finally:
        hot8.hot8_destroy(emulator)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit("usage: run.py ROM [PLATFORM]")
    try:
        run(Path(sys.argv[1]).read_bytes(), sys.argv[2] if len(sys.argv) > 2 else "chip8")
    except OSError as error:
        sys.exit(str(error))
