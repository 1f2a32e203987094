cmake_minimum_required(VERSION 3.21)
project(embedded_host CXX)

if(NOT TARGET sentinel_bridge::static)
  find_package(sentinel_bridge REQUIRED)
endif()
find_library(NODE_LIBRARY node REQUIRED)
find_path(NODE_INCLUDE node.h PATH_SUFFIXES node nodejs/src REQUIRED)

add_library(node_thread STATIC node_thread.cpp)
target_compile_features(node_thread PUBLIC cxx_std_20)
target_include_directories(node_thread PUBLIC .)
target_include_directories(node_thread SYSTEM PUBLIC ${NODE_INCLUDE})
target_link_libraries(node_thread PUBLIC ${NODE_LIBRARY})

add_executable(embedded-host main.cpp)
target_link_libraries(embedded-host PRIVATE node_thread sentinel_bridge::static)
