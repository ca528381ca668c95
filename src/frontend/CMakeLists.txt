add_subdirectory(io)

if(HOT8_WINDOW AND EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/window)
  add_subdirectory(window)
endif()
if(HOT8_PROGRAM)
  add_subdirectory(cli)
endif()
