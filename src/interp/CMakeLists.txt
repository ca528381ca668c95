hot8_module(interp DEPENDS hot8_core)
