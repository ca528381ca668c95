# A project with one dependency, widget, whose header says which copy it is. So does the program `which`.
cmake_minimum_required(VERSION 3.25)
project(which CXX)

include(../../../cmake/FindOrBuild.cmake)
set(HOT8_PROBES ${PROJECT_BINARY_DIR})
file(WRITE ${HOT8_PROBES}/widget_probe.cpp "#include <widget/widget.h>\nint main() { return oldName(); }\n")

function(hot8_build_widget folder)
  hot8_third_party(widget::widget ${folder}/include)
endfunction()
hot8_dependency(widget ${NEED} TARGET widget::widget PACKAGE widget HEADER include/widget/widget.h PINNED "${REPOSITORY}" v1)

if(TARGET widget::widget)
  file(WRITE ${PROJECT_BINARY_DIR}/which.cpp
       "#include <stdio.h>\n#include <widget/widget.h>\nint main() { puts(COPY); return oldName(); }\n")
  # Another library, which is installed in the same prefix as a widget may be.
  add_library(neighbour INTERFACE IMPORTED)
  list(TRANSFORM CMAKE_PREFIX_PATH APPEND /include OUTPUT_VARIABLE folders)
  target_include_directories(neighbour INTERFACE ${folders})
  add_executable(which ${PROJECT_BINARY_DIR}/which.cpp)
  target_link_libraries(which PRIVATE neighbour widget::widget)
endif()
