#!/usr/bin/env python3
"""Measures `hot8 batch` on many seeds with the recompiler and with the interpreter, as whole processes.

The two take turns, and their lines must be the same. Exits with 1 if the recompiler is not 1.5 times as fast.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SNAKE = Path(__file__).resolve().parent.parent / "roms/demos/snake.8o"
# W, A, S and D in turn, each held for a few frames.
DEFAULT_KEYS = "".join(f"{12 * n} down {key}\n{12 * n + 8} up {key}\n" for n, key in enumerate("5789" * 13))
TARGET = 1.5


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hot8", help="the program, from a release build")
    parser.add_argument("roms", nargs="*", type=Path, default=[SNAKE])
    parser.add_argument("--keys", help="a key script (default: W, A, S and D in turn)")
    parser.add_argument("--seeds", type=int, default=1000)
    parser.add_argument("--repeats", type=int, default=40)
    args = parser.parse_args()

    gains = []
    print(f"{'milliseconds':20}{'interp':>8}{'jit':>8}{'ratio':>8}")
    for rom in args.roms:
        best = {"interp": float("inf"), "jit": float("inf")}
        outputs = set()
        for engine in [*best] * args.repeats:
            command = [args.hot8, "batch", rom, "--seeds", str(args.seeds), "--keys", args.keys or "-"]
            with tempfile.TemporaryFile() as lines:
                began = time.perf_counter()
                subprocess.run([*command, "--engine", engine], input=DEFAULT_KEYS.encode(), stdout=lines, check=True)
                best[engine] = min(best[engine], time.perf_counter() - began)
                lines.seek(0)
                outputs.add(lines.read())
        if len(outputs) != 1:
            sys.exit(f"{rom}: the lines differed between runs")
        gains.append(best["interp"] / best["jit"])
        print(f"{rom.stem:20}{best['interp'] * 1e3:8.1f}{best['jit'] * 1e3:8.1f}{gains[-1]:8.2f}")
    return 0 if min(gains) >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
