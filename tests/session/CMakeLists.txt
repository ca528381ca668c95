if(TARGET hot8_session)
  hot8_tests(session hot8_session)
  target_compile_definitions(session_tests PRIVATE HOT8_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
endif()
