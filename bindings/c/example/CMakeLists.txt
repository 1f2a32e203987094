cmake_minimum_required(VERSION 3.21)
project(example C)

find_package(sentinel_bridge REQUIRED PATHS "${CMAKE_CURRENT_LIST_DIR}/..")

add_executable(example main.c)
target_link_libraries(example PRIVATE sentinel_bridge::shared)
add_custom_command(TARGET example POST_BUILD VERBATIM
  COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:sentinel_bridge::shared> $<TARGET_FILE_DIR:example>
  COMMAND ${CMAKE_COMMAND} -E copy_directory ${sentinel_bridge_SIDECAR} $<TARGET_FILE_DIR:example>/sentinel-sidecar)
