# Gives a target the project's warnings.
function(hot8_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${HOT8_WERROR}>:-Werror>)
  # When optimising, GCC 12 sees overlapping copies in std::string that are not there.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release,RelWithDebInfo>:-Wno-restrict>)
  endif()
endfunction()

# hot8_module(NAME [DEPENDS target...] [PRIVATE target...]) builds every source file below the current
# folder as the static library hot8_NAME. Its headers are included as "NAME/file.hpp", through a folder
# that holds nothing else, so including from a module that is not a dependency fails to compile.
function(hot8_module name)
  cmake_parse_arguments(ARG "" "" "DEPENDS;PRIVATE" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(hot8_${name} STATIC ${sources})
  set(root ${PROJECT_BINARY_DIR}/modules/${name})
  file(MAKE_DIRECTORY ${root})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/${name} SYMBOLIC)
  target_include_directories(hot8_${name} PUBLIC ${root})
  target_link_libraries(hot8_${name} PUBLIC ${ARG_DEPENDS} PRIVATE ${ARG_PRIVATE})
  hot8_warnings(hot8_${name})
endfunction()
