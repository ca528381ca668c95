hot8_module(jit DEPENDS hot8_interp PRIVATE asmjit::asmjit)
# Block frequencies are floats, and must round alike on every host for it to compile the same code.
target_compile_options(hot8_jit PRIVATE -ffp-contract=off)
