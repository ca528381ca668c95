hot8_module(lang DEPENDS hot8_core)
