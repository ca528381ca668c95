# find_package(hot8) defines the target hot8::hot8, which needs no other package.
include(${CMAKE_CURRENT_LIST_DIR}/hot8-targets.cmake)
