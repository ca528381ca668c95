"""Runs hot8 in an empty folder, with no display and no user data. The script's arguments start hot8."""

import json
import os
import resource
import shlex
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

HOT8 = sys.argv[1:]
ENGINES = ["--engine interp", "-O0", "-O1", "-O2 --hot-threshold 0"]


def limit_file_size():
    """As a preexec_fn, makes every file fail to grow past 2,000 bytes, as on a full disk."""
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        hidden = ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER", "XDG_")
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(hidden)}
        self.environment["HOME"] = folder.name

    def write(self, name, contents):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)

    def read(self, name):
        return (self.folder / name).read_bytes()

    def rom(self, words, name="a.ch8"):
        self.write(name, bytes.fromhex(words))

    def start(self, words, **options):
        options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        process = subprocess.Popen([*HOT8, *shlex.split(words)], cwd=self.folder, env=self.environment, **options)
        self.addCleanup(process.kill)
        return process

    def hot8(self, words, status=0, stdin=b"", **options):
        """Returns standard output and standard error."""
        process = self.start(words, **options)
        out, err = process.communicate(stdin, timeout=300)
        self.assertEqual(process.returncode, status, f"hot8 {words}\n{err.decode()}")
        return (out or b"").decode(), err.decode()

    def state(self, words, **options):
        return json.loads(self.hot8(f"run {words} --headless --state -", **options)[0])

    def info(self, words, **options):
        return json.loads(self.hot8(f"info {words} --json", **options)[0])

    def assert_has(self, actual, **expected):
        self.assertEqual({name: actual[name] for name in expected}, expected)

    def assert_refused(self, words, cause, **options):
        out, err = self.hot8(words, status=2, **options)
        self.assertEqual((out, err.count("\n")), ("", 1), err)
        self.assertIn(cause, err)


def main():
    unittest.main(argv=sys.argv[:1])
