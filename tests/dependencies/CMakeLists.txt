# This tests the build, so once is enough.
if(Python3_FOUND AND NOT CMAKE_CROSSCOMPILING AND CMAKE_BUILD_TYPE STREQUAL Release)
  add_test(NAME Build.ChoosesDependencies
           COMMAND ${Python3_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/choice_test.py ${CMAKE_COMMAND} ${CMAKE_GENERATOR})
endif()
