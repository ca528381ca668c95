#!/usr/bin/env python3
"""Counts the AArch64 instructions that compiled code runs for each guest instruction, on the ROMs of speed.py.

qemu-aarch64 logs each block of host code that it translates and each time that it runs one. Only the addresses of
compiled units are logged, so helpers and the dispatcher do not count. A shorter run is subtracted from a longer one,
which takes away the warm-up.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

from speed import CASES, Case, find_rom

SHORT, LONG = 1_000_000, 2_000_000
HOT_THRESHOLD = 10_000  # Low, since logging is slow.


def command(hot8: Path, case: Case, rom: Path, instructions: int) -> list[str]:
    return [str(word) for word in [hot8, "run", rom, "--headless", "--platform", "chip8", "--idle-skip", "off",
                                   "--ipf", case.ipf, "--instructions", instructions, "--hot-threshold", HOT_THRESHOLD,
                                   "--perf-map"]]


def take_code_ranges(process: "subprocess.Popen[bytes]") -> str:
    """Where the process put its units, as qemu's -dfilter takes it. That is the same in every run."""
    if process.wait() != 0:
        raise SystemExit(f"{process.args!r} failed")
    names = Path(f"/tmp/perf-{process.pid}.map")
    ranges = [line.split()[:2] for line in names.read_text().splitlines()]
    names.unlink()
    return ",".join(f"0x{start}+0x{size}" for start, size in ranges)


def host_instructions(run: list[str], ranges: str) -> int:
    process = subprocess.Popen(["qemu-aarch64", "-d", "in_asm,exec,nochain", "-dfilter", ranges, *run],
                               stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    sizes: dict[int, int] = {}
    block = total = 0
    for line in process.stderr or ():
        if line.startswith(b"Trace"):
            total += sizes[int(line.split(b"/")[1], 16)]
        elif line.startswith(b"IN:"):
            block = 0
        elif line.startswith(b"0x"):
            address = int(line.partition(b":")[0], 16)
            block = block or address
            sizes[block] = (address - block) // 4 + 1
    take_code_ranges(process)
    return total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hot8", type=Path, help="a build for AArch64")
    parser.add_argument("roms", type=Path, help="as for speed.py")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for case in CASES:
            rom = Path(folder, f"{case.name}.ch8")
            rom.write_bytes(find_rom(case, args.roms))
            short, long = (command(args.hot8.resolve(), case, rom, length) for length in (SHORT, LONG))
            ranges = take_code_ranges(subprocess.Popen(["qemu-aarch64", *long], stdout=subprocess.DEVNULL))
            added = host_instructions(long, ranges) - host_instructions(short, ranges)
            print(f"{case.name:<14} {added / (LONG - SHORT):6.2f}", flush=True)


if __name__ == "__main__":
    main()
