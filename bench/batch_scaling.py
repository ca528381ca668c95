#!/usr/bin/env python3
"""Measures how much faster `hot8 batch` is on several cores than on one.

Each measurement is pinned to its cores, and the two kinds alternate so that they see the same machine.
Exits with 1 if the speed-up is below 0.9 times the number of cores. Run it on an idle Linux machine.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

# Random sprites at random places, with a store on each pass: a loop that is never idle.
DEFAULT_ROM = bytes.fromhex("C0FF C1FF F029 D015 A300 F155 8204 1200")
EFFICIENCY = 0.9


def measure(command: list[str], cores: list[int]) -> tuple[float, bytes]:
    os.sched_setaffinity(0, cores)
    begin = time.perf_counter()
    done = subprocess.run([*command, "--jobs", str(len(cores))], check=True, stdout=subprocess.PIPE)
    return time.perf_counter() - begin, done.stdout


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hot8", help="the program, from a release build")
    parser.add_argument("roms", nargs="*", help="ROMs or folders (default: a built-in drawing loop)")
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--seeds", type=int, default=64)
    parser.add_argument("--ipf", type=int, default=1_000_000)
    parser.add_argument("--frames", type=int, default=100)
    parser.add_argument("--repeats", type=int, default=5)
    args = parser.parse_args()
    available = sorted(os.sched_getaffinity(0))
    if not 2 <= args.cores <= len(available):
        parser.error(f"--cores must be at least 2, and this process may use {len(available)}")

    with tempfile.NamedTemporaryFile(suffix=".ch8") as rom:
        Path(rom.name).write_bytes(DEFAULT_ROM)
        command = [args.hot8, "batch", *(args.roms or [rom.name]), "--seeds", str(args.seeds)]
        command += ["--ipf", str(args.ipf), "--frames", str(args.frames)]
        times: dict[int, list[float]] = {1: [], args.cores: []}
        outputs = set()
        for _ in range(args.repeats):
            for count, samples in times.items():
                seconds, output = measure(command, available[:count])
                samples.append(seconds)
                outputs.add(output)
    if len(outputs) != 1:
        sys.exit("the output differed between runs")

    for count, samples in times.items():
        print(f"cores {count}: median {statistics.median(samples):.3f} s ({min(samples):.3f} to {max(samples):.3f})")
    speedup = statistics.median(times[1]) / statistics.median(times[args.cores])
    print(f"speed-up {speedup:.2f} (target {EFFICIENCY * args.cores:.2f})")
    return 0 if speedup >= EFFICIENCY * args.cores else 1


if __name__ == "__main__":
    sys.exit(main())
