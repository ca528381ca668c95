#!/usr/bin/env python3
"""Measures what the recompiler costs where it has least to gain: compile time, memory and idle load.

CASES is a JSON list of {"name": ..., "args": [...]}, each the arguments of a `hot8 run` with --ipf and
--frames, and with file names relative to the list. Exits with 1 if a figure misses its target.
"""

import argparse
import json
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROMS = Path(__file__).resolve().parent.parent / "roms" / "bench"
GUEST_FAULT = 3
NATIVE_FRAMES = 100_000
HIGHEST_NATIVE_RATE = 1000


@dataclass
class Run:
    seconds: float
    """Of the run itself, compiling included."""
    process_seconds: float
    longest_compile_ms: float
    peak_mib: float


def run_once(hot8: Path, args: list[str], folder: Path) -> Run:
    # GNU time starts the program, since a child of this process would inherit Python's peak memory.
    command = ["time", "-f", "%M", str(hot8), "run", *args, "--headless", "--stats-json", "-"]
    start = time.perf_counter()
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode not in (0, GUEST_FAULT):  # Played for long enough, some games overflow their stack.
        sys.exit(done.stderr)
    elapsed = time.perf_counter() - start
    stats = json.loads(done.stdout)
    return Run(stats["seconds"], elapsed, stats["longest_compile_ms"], int(done.stderr.split()[-1]) / 1024)


def run(hot8: Path, args: list[str], folder: Path = ROMS, repeats: int = 3) -> Run:
    """The best times of a few runs, and the highest memory."""
    runs = [run_once(hot8, args, folder) for _ in range(repeats)]
    return Run(min(r.seconds for r in runs), min(r.process_seconds for r in runs),
               min(r.longest_compile_ms for r in runs), max(r.peak_mib for r in runs))


def with_option(args: list[str], option: str, value: int | None) -> list[str]:
    """Replaces an option and its value, or with None removes them."""
    at = args.index(option) if option in args else len(args)
    return args[:at] + ([] if value is None else [option, str(value)]) + args[at + 2:]


def report(what: str, figures: dict[str, float], unit: str, limit: float) -> bool:
    worst = max(figures, key=lambda name: figures[name])
    print(f"{what}: {figures[worst]:.2f} {unit} ({worst}; {len(figures)} measured; target {limit})", flush=True)
    return figures[worst] <= limit


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hot8", type=Path)
    parser.add_argument("cases", type=Path)
    options = parser.parse_args()
    hot8, folder = options.hot8.resolve(), options.cases.resolve().parent
    cases: dict[str, list[str]] = {case["name"]: case["args"] for case in json.loads(options.cases.read_text())}

    def number(args: list[str], option: str) -> int:
        return int(args[args.index(option) + 1])

    usual = {name: run(hot8, args, folder) for name, args in cases.items()}
    longer = {name: run(hot8, with_option(args, "--frames", number(args, "--frames") * 10), folder)
              for name, args in cases.items()}
    compiles = {name: max(usual[name].longest_compile_ms, longer[name].longest_compile_ms) for name in cases}
    met = [report("Longest compilation", compiles, "ms", 5),
           report("Peak memory", {name: r.peak_mib for name, r in usual.items()}, "MiB", 32),
           report("At ten times the frames", {name: r.peak_mib for name, r in longer.items()}, "MiB", 32)]

    behind: dict[str, float] = {}
    for name, args in cases.items():
        if number(args, "--ipf") > HIGHEST_NATIVE_RATE:
            continue
        played = with_option(args, "--frames", NATIVE_FRAMES)
        for label, variant in ((name, played), (f"{name} without keys", with_option(played, "--keys", None))):
            interpreter = run(hot8, [*variant, "--engine", "interp"], folder, repeats=1)
            behind[label] = (run(hot8, variant, folder).seconds - interpreter.seconds) * 1000
    met.append(report(f"Most time behind the interpreter in {NATIVE_FRAMES:,} frames", behind, "ms", 10))

    frames = 6000
    waiting = run(hot8, ["timer-wait.8o", "--platform", "chip8", "--ipf", "1000000", "--frames", str(frames)])
    met.append(report("Load while waiting on the timer", {"timer-wait": waiting.process_seconds / (frames / 60) * 100},
                      "% of a core", 5))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
