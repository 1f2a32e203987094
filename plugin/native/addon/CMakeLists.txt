# The N-API addon. It holds no client, so it needs no FlatBuffers.
add_library(sentinel_bridge_addon MODULE addon.cpp port.cpp ../src/platform_${SENTINEL_SYSTEM}.cpp)
target_include_directories(sentinel_bridge_addon PRIVATE ../src)
sentinel_node_addon(sentinel_bridge_addon)
