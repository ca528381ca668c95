hot8_module(jit DEPENDS hot8_interp PRIVATE asmjit::asmjit)
