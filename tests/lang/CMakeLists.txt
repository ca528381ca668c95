hot8_tests(lang hot8_lang)

if(TARGET hot8 AND Python3_FOUND)
  add_test(NAME Lang.Commands
           COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/commands_test.py
                   ${CMAKE_CROSSCOMPILING_EMULATOR} $<TARGET_FILE:hot8>)
endif()

# tests/corpus declares the folder.
target_compile_definitions(lang_tests PRIVATE HOT8_CORPUS="${HOT8_SHARED_DIR}/corpus"
                                              HOT8_DOCS="${PROJECT_SOURCE_DIR}/docs")
