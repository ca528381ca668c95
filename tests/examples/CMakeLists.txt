add_subdirectory(${PROJECT_SOURCE_DIR}/examples ${PROJECT_BINARY_DIR}/examples)
hot8_warnings(run_cpp)
hot8_warnings(run_c)
set_target_properties(run_c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
target_compile_options(run_c PRIVATE -pedantic)

function(hot8_example_test name)
  add_test(NAME Examples.${name}
    COMMAND ${CMAKE_COMMAND} "-DEXAMPLE=${ARGN}" -P ${CMAKE_CURRENT_SOURCE_DIR}/check_example.cmake)
endfunction()

hot8_example_test(Cpp ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:run_cpp>)
hot8_example_test(C ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:run_c>)

if(Python3_FOUND AND HOT8_PYTHON_CAN_LOAD)
  hot8_example_test(Python ${CMAKE_COMMAND} -E env HOT8_LIBRARY=$<TARGET_FILE:hot8_library>
                    ${Python3_EXECUTABLE} ${PROJECT_SOURCE_DIR}/examples/run.py)
endif()
