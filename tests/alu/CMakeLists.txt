hot8_tests(alu hot8_diff hot8_jit)
target_sources(alu_tests PRIVATE ../diff/memory_policy.cpp)
