get_property(loadsSdl GLOBAL PROPERTY HOT8_LOADS_SDL)
if(NOT TARGET hot8 OR NOT loadsSdl OR NOT Python3_FOUND OR CMAKE_CROSSCOMPILING)
  return()
endif()

foreach(name Weston LoadingSdl)
  add_test(NAME window.${name}
           COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/display_test.py $<TARGET_FILE:hot8> ${name})
  set_tests_properties(window.${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()
