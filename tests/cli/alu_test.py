"""hot8 alu, with its program as an argument and on standard input."""

from program import ProgramTest, main


class Alu(ProgramTest):
    def test_the_puzzle(self):
        cases = {
            "1005110520010000": "10 5 0",
            "100B1106300111022001110840010000": "15 8 0",
            "109111C0200120020000": "82 192 0",
            "100F111271122001A0010000300100002001": "253 18 1",
            "1005 1105 2001": "10 5 0",
        }
        for program, registers in cases.items():
            for engine in ("jit", "interp"):
                # The recompiler would say so if it had to interpret.
                self.assertEqual(self.hot8(f"alu {program} --engine {engine}"), (registers + "\n", ""))

    def test_standard_input_as_editors_save_it(self):
        for encoding in ("ascii", "utf-8-sig", "utf-16", "utf-16-be"):
            self.assertEqual(self.hot8("alu", stdin="\r\n10051105\r\n20010000\r\n".encode(encoding))[0], "10 5 0\n")
        self.assertEqual(self.hot8("alu -", stdin=b"1107")[0], "0 7 0\n")

    def test_bad_input(self):
        self.assert_refused("alu", "empty")
        self.assert_refused("alu 100", "odd number of hex digits")
        self.assert_refused("alu F000", "unknown opcode F000")
        self.assert_refused("alu 1305", "register 3")
        self.assert_refused("alu", "is not a hex digit", stdin=b"10\x1b5")


main()
