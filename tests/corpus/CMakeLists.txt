# Other people's ROMs with recorded results. They are no part of the project, so these tests are skipped
# unless the folder is there.
if(NOT TARGET hot8)
  return()
endif()
cmake_path(GET PROJECT_SOURCE_DIR PARENT_PATH parent)
set(HOT8_SHARED_DIR ${parent}/shared CACHE PATH "The folder that holds corpus/ and tools/check_cases.py")

function(hot8_corpus_test name)
  add_test(NAME Corpus.${name}
           COMMAND sh -c [[test -f "$0" || exit 77; exec python3 "$0" "$@"]]
                   ${HOT8_SHARED_DIR}/tools/check_cases.py
                   "${CMAKE_CROSSCOMPILING_EMULATOR} '$<TARGET_FILE:hot8>'" ${ARGN})
  set_tests_properties(Corpus.${name} PROPERTIES SKIP_RETURN_CODE 77 COST 100)
endfunction()

hot8_corpus_test(Interpreter --engine interp)
foreach(level 0 1 2)
  hot8_corpus_test(O${level} --engine jit -O${level})
endforeach()
