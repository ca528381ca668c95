hot8_tests(state hot8_jit)
target_compile_definitions(state_tests PRIVATE HOT8_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
