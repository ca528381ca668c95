# hot8_shared_object(TARGET MAP) makes a shared library or module export only what the version script MAP
# lists, and lets it contain a static asmjit that was not built for one (see local_stderr.cpp).
function(hot8_shared_object target map)
  if(APPLE OR WIN32)
    return()
  endif()
  cmake_path(ABSOLUTE_PATH map)
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/local_stderr.cpp)
  target_link_options(${target} PRIVATE LINKER:--version-script=${map} LINKER:--wrap=stderr)
  set_property(TARGET ${target} APPEND PROPERTY LINK_DEPENDS ${map})
endfunction()
