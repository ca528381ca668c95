# Fails unless LIBRARY exports exactly the functions that HEADER declares with PREFIX.
string(TOUPPER ${PREFIX}API marker)
file(STRINGS ${HEADER} declarations REGEX "^${marker} ")
string(REGEX MATCHALL "${PREFIX}[a-z_]+\\(" declared "${declarations}")
list(TRANSFORM declared REPLACE "\\(" "")

execute_process(COMMAND ${NM} --dynamic --defined-only --format=posix ${LIBRARY}
  OUTPUT_VARIABLE table OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
string(REPLACE "\n" ";" exported "${table}")
list(FILTER exported EXCLUDE REGEX "^[^ ]+ A ")  # The names of version nodes.
list(TRANSFORM exported REPLACE "[@ ].*" "")

list(SORT declared)
list(SORT exported)
if(NOT declared OR NOT declared STREQUAL exported)
  message(FATAL_ERROR "declared: ${declared}\nexported: ${exported}")
endif()
