"""hot8 asm and hot8 disasm, as a user runs them. The arguments are the command that starts hot8."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

HOT8 = sys.argv[1:]
SOURCE = ": main\n  v1 := 5 # café\n  : spin jump spin\n"
ROM = bytes.fromhex("6105 1202")


class Commands(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def hot8(self, *words, stdin=b"", status=0):
        done = subprocess.run([*HOT8, *words], cwd=self.folder, input=stdin, capture_output=True)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout if status == 0 else done.stderr.decode()

    def test_any_encoding(self):
        for encoding in "utf-8-sig", "utf-16", "latin-1":
            (self.folder / "a.8o").write_bytes(SOURCE.replace("\n", "\r\n").encode(encoding))
            self.hot8("asm", "a.8o", "-o", "a.ch8")
            self.assertEqual((self.folder / "a.ch8").read_bytes(), ROM)

    def test_round_trip_through_pipes(self):
        for syntax in "octo", "oc8":
            listing = self.hot8("disasm", "-", "--syntax", syntax, stdin=ROM)
            self.assertEqual(self.hot8("asm", "-", "-o", "-", "--syntax", syntax, stdin=listing), ROM)
            self.assertEqual(self.hot8("asm", "-", "-o", "-", stdin=listing), ROM)

    def test_labels_reach_the_listing(self):
        self.assertIn(b"jump spin", self.hot8("disasm", "-", stdin=SOURCE.encode()))

    def test_failure_loses_nothing(self):
        (self.folder / "a.8o").write_text(": main\n  v1 := 500\n")
        (self.folder / "a.ch8").write_bytes(ROM)
        message = self.hot8("asm", "a.8o", "-o", "a.ch8", status=2)
        self.assertEqual(message, "a.8o:2:9: 500 does not fit in a byte (-128 to 255)\n  v1 := 500\n        ^\n")
        self.assertIn("is the source", self.hot8("asm", "a.8o", "-o", "./a.8o", status=2))
        self.assertIn("no instructions", self.hot8("asm", "-", "--syntax", "oc8", "-o", "a.ch8", status=2))
        self.assertIn("is the ROM", self.hot8("disasm", "a.ch8", "-o", "a.ch8", status=2))
        self.assertEqual((self.folder / "a.ch8").read_bytes(), ROM)

    def test_what_is_not_source(self):
        for contents, cause in (ROM, "binary"), (b"<!DOCTYPE html>\n<html>", "web page"), (b"PK\3\4\0\0", "zip"):
            self.assertIn(cause, self.hot8("asm", "-", "-o", "a.ch8", stdin=contents, status=2))
        self.assertEqual(list(self.folder.iterdir()), [])


unittest.main(argv=sys.argv[:1])
