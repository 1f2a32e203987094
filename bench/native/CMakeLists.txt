# A Node addon, so that one process can measure both transports without libnode.
add_library(native_bench MODULE native_bench.cpp)
sentinel_node_addon(native_bench)
target_link_libraries(native_bench PRIVATE sentinel_bridge::static)

# A program of its own, so that its memory is the client's and not Node's.
add_executable(native_soak native_soak.cpp)
sentinel_target(native_soak)
target_link_libraries(native_soak PRIVATE sentinel_bridge::static)
