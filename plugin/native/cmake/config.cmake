# Read by find_package(sentinel_bridge). It defines sentinel_bridge::static and sentinel_bridge::shared.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/sentinel_bridge-targets.cmake)
