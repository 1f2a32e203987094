cmake_minimum_required(VERSION 3.21)
project(native_host C)

if(NOT TARGET sentinel_bridge::static)
  find_package(sentinel_bridge REQUIRED)
endif()

add_executable(native-host main.c)
target_link_libraries(native-host PRIVATE sentinel_bridge::static)
