# A project of its own, to copy from. It uses an installed hot8, or builds one if HOT8_GIT_URL is set.
cmake_minimum_required(VERSION 3.25)
project(hot8_examples C CXX)

if(HOT8_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(hot8 GIT_REPOSITORY ${HOT8_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(hot8)
elseif(NOT TARGET hot8::hot8)
  find_package(hot8 0.1 REQUIRED)
endif()

add_executable(run_cpp run.cpp)
target_link_libraries(run_cpp PRIVATE hot8::hot8)

add_executable(run_c run.c)
target_link_libraries(run_c PRIVATE hot8::hot8)
