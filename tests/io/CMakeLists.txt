if(TARGET hot8_io)
  hot8_tests(io hot8_io)
  target_compile_definitions(io_tests PRIVATE HOT8_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
endif()
