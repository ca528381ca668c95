hot8_tests(core hot8_diff)
