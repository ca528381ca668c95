hot8_tests(roms hot8_roms hot8_lang hot8_jit)
