find_package(nlohmann_json REQUIRED)
# Only the headers are used, so a cross build may take them from the host.
find_path(HOT8_STB_HEADERS stb_image_write.h PATHS /usr/include PATH_SUFFIXES stb CMAKE_FIND_ROOT_PATH_BOTH REQUIRED)

hot8_module(io DEPENDS hot8_jit hot8_lang PRIVATE nlohmann_json::nlohmann_json)
target_include_directories(hot8_io SYSTEM PRIVATE ${HOT8_STB_HEADERS})
