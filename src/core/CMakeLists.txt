hot8_module(core DEPENDS fmt::fmt)
