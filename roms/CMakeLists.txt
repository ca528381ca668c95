# Each program is built into the library hot8_roms as source, and assembled into <build>/roms.
hot8_module(roms DEPENDS hot8_core)
target_include_directories(hot8_roms PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

set(header "^# ([^:\n\"]+): ([^\n\"]+)\n# Platform: (chip8|schip|xochip)\n# Instructions a frame: ([0-9]+)\n")
set(extension_chip8 ch8)
set(extension_schip sc8)
set(extension_xochip xo8)
set(binaries)

foreach(folder demos bench)
  file(GLOB programs CONFIGURE_DEPENDS ${folder}/*.8o)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${programs})
  set(rows "")
  foreach(program IN LISTS programs)
    cmake_path(GET program STEM name)
    file(READ ${program} text)
    if(NOT text MATCHES "${header}")
      message(FATAL_ERROR "${program} must start with its title, platform and rate, as its neighbours do")
    endif()
    string(APPEND rows "{\"${name}\", \"${CMAKE_MATCH_1}\", \"${CMAKE_MATCH_2}\", "
           "platformNamed(\"${CMAKE_MATCH_3}\"), ${CMAKE_MATCH_4}, R\"octo(${text})octo\"},\n")

    set(binary ${CMAKE_CURRENT_BINARY_DIR}/${name}.${extension_${CMAKE_MATCH_3}})
    list(APPEND binaries ${binary})
    add_custom_command(OUTPUT ${binary} COMMAND hot8 asm ${program} -o ${binary} DEPENDS ${program} hot8 VERBATIM)
  endforeach()
  file(CONFIGURE OUTPUT ${folder}.inc CONTENT "@rows@" @ONLY)
endforeach()

if(HOT8_PROGRAM AND (NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR))
  add_custom_target(roms_assembled ALL DEPENDS ${binaries})
endif()
