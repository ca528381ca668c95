if(NOT TARGET hot8 OR NOT Python3_FOUND)
  return()
endif()

set(program ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:hot8>)
add_test(NAME Explain.Text COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/text_test.py ${program})
add_test(NAME Explain.Profile COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/profile_test.py ${program})
add_test(NAME Explain.Course COMMAND ${Python3_EXECUTABLE} ${PROJECT_SOURCE_DIR}/scripts/check-course ${program})
add_test(NAME Explain.Page COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/page_test.py ${program})
set_tests_properties(Explain.Text Explain.Profile Explain.Page PROPERTIES SKIP_RETURN_CODE 77
                     ENVIRONMENT "PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli")
