if(NOT TARGET hot8_window)
  return()
endif()

hot8_tests(window hot8_window hot8_roms imgui_sdl)

if(TARGET hot8 AND Python3_FOUND)
  add_test(NAME window.under_xvfb
           COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/xvfb_test.py $<TARGET_FILE:hot8> -v)
  set_tests_properties(window.under_xvfb PROPERTIES SKIP_RETURN_CODE 77)
endif()
