# All of the window that needs no SDL: the running game, its debugger and the user's settings.
hot8_module(session DEPENDS hot8_debug Threads::Threads
            PRIVATE hot8_diff nlohmann_json::nlohmann_json)
hot8_optimise(hot8_session 1)
