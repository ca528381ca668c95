hot8_tests(interp hot8_diff)
