find_package(PkgConfig REQUIRED)
find_package(SDL2 2.0.18 REQUIRED)
pkg_check_modules(IMGUI REQUIRED IMPORTED_TARGET imgui)

# Debian ships Dear ImGui's SDL back ends only as example sources, in a folder that minimal systems leave
# out. The set-up script then unpacks the package into build-deps.
set(examples usr/share/doc/libimgui-dev/examples/backends)
find_path(HOT8_IMGUI_BACKENDS imgui_impl_sdlrenderer.cpp NO_DEFAULT_PATH
          PATHS /${examples} ${PROJECT_SOURCE_DIR}/build-deps/imgui/${examples}
          DOC "The backends folder of the installed version of Dear ImGui")
if(NOT HOT8_IMGUI_BACKENDS)
  message(FATAL_ERROR "Dear ImGui's SDL back ends are not in /${examples}. In the source folder, run\n"
                      "  apt-get download libimgui-dev && mkdir -p build-deps && dpkg-deb -x libimgui-dev_*.deb build-deps/imgui\n"
                      "or set HOT8_IMGUI_BACKENDS, or build with -DHOT8_WINDOW=OFF.")
endif()
find_path(HOT8_IMGUI_BACKEND_HEADERS imgui_impl_sdlrenderer.h REQUIRED
          HINTS ${HOT8_IMGUI_BACKENDS} ${IMGUI_INCLUDE_DIRS} PATH_SUFFIXES backends)

add_library(imgui_sdl STATIC ${HOT8_IMGUI_BACKENDS}/imgui_impl_sdl.cpp
                             ${HOT8_IMGUI_BACKENDS}/imgui_impl_sdlrenderer.cpp)
target_include_directories(imgui_sdl SYSTEM PUBLIC ${HOT8_IMGUI_BACKEND_HEADERS})
target_link_libraries(imgui_sdl PUBLIC PkgConfig::IMGUI SDL2::SDL2)
set_target_properties(imgui_sdl PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

hot8_module(window DEPENDS hot8_session PRIVATE hot8_roms imgui_sdl)
