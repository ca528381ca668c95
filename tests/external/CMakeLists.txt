# hot8 trace, hot8 diff --log and hot8 fuzz --against, run as an emulator's author would.
if(NOT TARGET hot8 OR NOT Python3_FOUND OR CMAKE_CROSSCOMPILING)
  return()
endif()

add_executable(slipping_emulator slipping_emulator.c)
hot8_warnings(slipping_emulator)
foreach(name Log Against)
  string(TOLOWER ${name} file)
  add_test(NAME External.${name}
           COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/${file}_test.py $<TARGET_FILE:hot8>)
  set_tests_properties(External.${name} PROPERTIES ENVIRONMENT
                       "PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli;EMULATOR=$<TARGET_FILE:slipping_emulator>")
endforeach()
