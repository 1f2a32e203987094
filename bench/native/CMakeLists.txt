# A Node addon, so that one process can measure both transports without libnode.
add_library(native_bench MODULE native_bench.cpp)
sentinel_node_addon(native_bench)
target_link_libraries(native_bench PRIVATE sentinel_bridge::static)

# Programs of their own, so that their memory and start are the client's and not Node's.
foreach(program native_soak sidecar_bench)
  add_executable(${program} ${program}.cpp)
  sentinel_target(${program})
  target_link_libraries(${program} PRIVATE sentinel_bridge::static)
endforeach()
