# How a dependency is chosen. Dependencies.cmake says what they are.
#
# hot8_dependency(NAME TARGET target HEADER file PINNED repository revision
#                 [PACKAGE name] [DEBIAN package] [FOLDERS folder...] [OPTIONAL] [INSTALLED_ONLY])
#
# defines `target` from the first of these that there is:
#   1. The target itself, if the project that embeds hot8 has it.
#   2. The source in the folder FETCHCONTENT_SOURCE_DIR_<NAME>.
#   3. An installed copy with which the program probe/NAME_probe.cpp compiles and links. It is found by
#      find_package(PACKAGE), or else by the function hot8_find_NAME.
#   4. The source in HOT8_SOURCES/NAME, or in one of FOLDERS.
#   5. The pinned revision, downloaded with git, unless FETCHCONTENT_FULLY_DISCONNECTED is on.
# A folder of source is known by HEADER, and is built by the function hot8_build_NAME. If there is none of these,
# that is an error unless the dependency is OPTIONAL. INSTALLED_ONLY stops after the third.
set(HOT8_SOURCES ${PROJECT_SOURCE_DIR}/build-deps CACHE PATH "Holds dependencies' sources, in a folder each")
set(HOT8_PROBES ${CMAKE_CURRENT_LIST_DIR}/probe CACHE INTERNAL "")

# The functions below are parts of hot8_dependency, and read its arguments.
macro(hot8_find_installed)
  if(ARG_PACKAGE)
    find_package(${ARG_PACKAGE} CONFIG QUIET)
  else()
    cmake_language(CALL hot8_find_${name})
  endif()
endmacro()

# A refused copy's headers are still on the path if it shares a prefix with another dependency. They would hide even
# those in /usr/include, which cannot be moved to the front. So a link to the accepted ones goes there instead.
function(hot8_put_headers_first)
  get_target_property(folders ${ARG_TARGET} INTERFACE_INCLUDE_DIRECTORIES)
  find_path(headers ${name} PATHS ${folders} ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES} NO_DEFAULT_PATH NO_CACHE
            NO_CMAKE_FIND_ROOT_PATH)
  set(front ${PROJECT_BINARY_DIR}/_deps/${name}-headers)
  if(headers AND NOT CMAKE_HOST_WIN32)
    file(MAKE_DIRECTORY ${front})
    file(CREATE_LINK ${headers}/${name} ${front}/${name} SYMBOLIC)
    include_directories(BEFORE SYSTEM ${front})
  endif()
endfunction()

# An imported target cannot be taken back, so each copy is first tried in a folder of its own; see probe/.
function(hot8_use_installed)
  foreach(attempt RANGE 1 5)
    set(verdict missing)
    add_subdirectory(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/probe ${PROJECT_BINARY_DIR}/probe/${name}-${attempt})
    if(verdict STREQUAL accepted)
      hot8_find_installed()
      if(HOT8_REFUSED_${name})
        hot8_put_headers_first()
      endif()
    elseif(verdict STREQUAL refused AND ARG_PACKAGE)
      set(HOT8_REFUSED_${name} ON CACHE INTERNAL "")
      list(APPEND CMAKE_IGNORE_PATH ${${ARG_PACKAGE}_DIR})
      unset(${ARG_PACKAGE}_DIR CACHE)
      continue()
    endif()
    return()
  endforeach()
endfunction()

# Sets `folder`, or else `problem`. Unlike FetchContent this takes one commit alone, and may fail.
function(hot8_download)
  list(GET ARG_PINNED 0 repository)
  list(GET ARG_PINNED 1 revision)
  set(folder ${PROJECT_BINARY_DIR}/_deps/${name}-${revision})
  if(NOT EXISTS ${folder})
    find_package(Git QUIET)
    if(FETCHCONTENT_FULLY_DISCONNECTED)
      set(problem "FETCHCONTENT_FULLY_DISCONNECTED is on")
      return(PROPAGATE problem)
    elseif(NOT Git_FOUND)
      set(problem "git is not installed")
      return(PROPAGATE problem)
    endif()
    message(STATUS "${name}: downloading ${revision} from ${repository}")
    file(REMOVE_RECURSE ${folder}.part)
    file(MAKE_DIRECTORY ${folder}.part)
    foreach(step "init" "fetch;--depth=1;${repository};${revision}" "checkout;FETCH_HEAD")
      execute_process(COMMAND ${GIT_EXECUTABLE} ${step} WORKING_DIRECTORY ${folder}.part RESULT_VARIABLE failed
                      OUTPUT_QUIET ERROR_VARIABLE problem ERROR_STRIP_TRAILING_WHITESPACE)
      if(failed)
        return(PROPAGATE problem)
      endif()
    endforeach()
    file(RENAME ${folder}.part ${folder})
  endif()
  return(PROPAGATE folder)
endfunction()

# Sets `folder` by steps 4 and 5, or explains why it cannot.
function(hot8_get_source)
  foreach(candidate IN LISTS ARG_FOLDERS)
    if(EXISTS ${candidate}/${ARG_HEADER})
      set(folder ${candidate})
      return(PROPAGATE folder)
    endif()
  endforeach()
  set(folder "")
  hot8_download()
  if(NOT folder)
    set(severity FATAL_ERROR)
    if(ARG_OPTIONAL)
      set(severity STATUS)
    endif()
    list(JOIN ARG_PINNED " at " pinned)
    message(${severity} "${name}: no usable copy is installed, and none can be downloaded: ${problem}\n"
                        "Run scripts/setup, or get ${pinned} and give its folder as -D${given}=FOLDER.")
  endif()
  return(PROPAGATE folder)
endfunction()

function(hot8_dependency name)
  cmake_parse_arguments(ARG "OPTIONAL;INSTALLED_ONLY" "TARGET;HEADER;PACKAGE;DEBIAN" "PINNED;FOLDERS" ${ARGN})
  list(PREPEND ARG_FOLDERS ${HOT8_SOURCES}/${name})
  string(TOUPPER FETCHCONTENT_SOURCE_DIR_${name} given)
  set(folder "${${given}}")
  if(TARGET ${ARG_TARGET})
    return()
  elseif(folder)
    cmake_path(ABSOLUTE_PATH folder BASE_DIRECTORY ${CMAKE_SOURCE_DIR})
    if(NOT EXISTS ${folder}/${ARG_HEADER})
      message(FATAL_ERROR "${given} is ${folder}, which holds no ${ARG_HEADER}")
    endif()
  else()
    hot8_use_installed()
    if(NOT TARGET ${ARG_TARGET} AND NOT ARG_INSTALLED_ONLY)
      hot8_get_source()
    endif()
  endif()

  if(folder)
    message(STATUS "${name}: using the source in ${folder}")
    cmake_language(CALL hot8_build_${name} ${folder})
    file(GLOB notices ${folder}/LICENSE* ${folder}/debian/copyright)
  elseif(TARGET ${ARG_TARGET})
    message(STATUS "${name}: using the installed copy")
    file(GLOB notices /usr/share/doc/${ARG_DEBIAN}/copyright)
  endif()
  # A package carries the notices of what is compiled into it.
  if(ARG_DEBIAN AND notices)
    list(GET notices 0 notice)
    set_property(GLOBAL APPEND PROPERTY HOT8_NOTICES ${name}=${notice})
  endif()
endfunction()

# hot8_third_party(TARGET HEADERS [source...]) makes a library of another project's files. Its own build scripts
# are slower, and their old versions stop working with new versions of CMake.
function(hot8_third_party target headers)
  string(MAKE_C_IDENTIFIER third_party_${target} library)
  if(ARGN)
    add_library(${library} STATIC EXCLUDE_FROM_ALL ${ARGN})
    set_target_properties(${library} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
    target_compile_options(${library} PRIVATE -w)
    target_include_directories(${library} SYSTEM BEFORE PUBLIC ${headers})
  else()
    add_library(${library} INTERFACE)
    target_include_directories(${library} SYSTEM INTERFACE ${headers})
  endif()
  add_library(${target} ALIAS ${library})
  # These headers go first, or those of a refused copy might be found in a prefix that it shares with others.
  include_directories(BEFORE SYSTEM ${headers})
  return(PROPAGATE library)
endfunction()

# hot8_installed_headers(TARGET HEADER SUBFOLDER) finds a library that has only headers and no package file. A
# cross build may take it from the host.
function(hot8_installed_headers target header subfolder)
  find_path(headers ${header} PATHS /usr/include PATH_SUFFIXES ${subfolder} CMAKE_FIND_ROOT_PATH_BOTH NO_CACHE)
  if(headers)
    add_library(${target} INTERFACE IMPORTED)
    target_include_directories(${target} INTERFACE ${headers})
  endif()
endfunction()
