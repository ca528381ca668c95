# Gives a target the project's warnings.
function(hot8_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${HOT8_WERROR}>:-Werror>)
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
