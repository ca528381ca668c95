if(NOT TARGET hot8_libretro)
  return()
endif()

hot8_tests(libretro hot8::hot8 ${CMAKE_DL_LIBS})
add_dependencies(libretro_tests hot8_libretro)
target_include_directories(libretro_tests SYSTEM PRIVATE ${HOT8_LIBRETRO_HEADERS})
target_compile_definitions(libretro_tests PRIVATE HOT8_CORE="$<TARGET_FILE:hot8_libretro>")

add_test(NAME Libretro.ExportsExactlyItsHeader
  COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DLIBRARY=$<TARGET_FILE:hot8_libretro> -DPREFIX=retro_
          -DHEADER=${HOT8_LIBRETRO_HEADERS}/libretro.h -P ${PROJECT_SOURCE_DIR}/tests/api/check_exports.cmake)
