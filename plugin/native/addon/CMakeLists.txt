# The N-API addon. It holds no client, so it needs no FlatBuffers.
# SHARED, not MODULE: cmake-js sets its Windows flags and output folder only for that kind.
add_library(sentinel_bridge_addon SHARED addon.cpp port.cpp ../src/process/platform_${SENTINEL_SYSTEM}.cpp)
target_include_directories(sentinel_bridge_addon PRIVATE ../src)
sentinel_node_addon(sentinel_bridge_addon)
