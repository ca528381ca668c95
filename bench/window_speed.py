#!/usr/bin/env python3
"""Compares a ROM's MIPS in the window at unlimited speed with its MIPS headless.

The two kinds of run alternate, and their medians are compared. The headless runs are flat out, in one frame,
for as many instructions as the window managed. Without a display the window opens under xvfb-run, where it
is drawn in software. Exits with 1 if the window falls below the floor.
"""
import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile


def measure(command: list[str]) -> tuple[float, int]:
    """The MIPS and the instruction count of one run, with none of the user's settings."""
    with tempfile.TemporaryDirectory() as home:
        environment = {**os.environ, "XDG_CONFIG_HOME": home, "XDG_DATA_HOME": home, "SDL_AUDIODRIVER": "dummy"}
        done = subprocess.run([*command, "--idle-skip", "off", "--seed", "0", "--stats-json", "-"],
                              env=environment, stdout=subprocess.PIPE, check=True)
    report = json.loads(done.stdout)
    return float(report["mips"]), int(report["executed"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hot8")
    parser.add_argument("rom")
    parser.add_argument("--platform", default="chip8")
    parser.add_argument("--seconds", type=int, default=3, help="the length of each run")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--floor", type=float, default=0.9)
    args = parser.parse_args()

    run = [args.hot8, "run", args.rom, "--platform", args.platform]
    has_display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    screen = [] if has_display else ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1280x800x24"]
    window, headless = [], []
    for _ in range(args.runs):
        mips, count = measure([*screen, *run, "--ipf", "max", "--frames", str(60 * args.seconds)])
        window.append(mips)
        headless.append(measure([*run, "--headless", "--ipf", str(count), "--frames", "1"])[0])
        print(f"window {window[-1]:9.0f} MIPS    headless {headless[-1]:9.0f} MIPS", flush=True)

    share = statistics.median(window) / statistics.median(headless)
    print(f"the window reaches {share:.1%} of headless")
    return 0 if share >= args.floor else 1


if __name__ == "__main__":
    sys.exit(main())
