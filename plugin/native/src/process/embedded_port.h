// How the client reaches the N-API addon. They are separate binaries, perhaps from different compilers, so this is a
// plain C table. A host's `embedded_node` handle is the address of one, which stays valid until the process ends.
#pragma once

#include <cstddef>
#include <cstdint>

namespace sentinel_bridge {

struct EmbeddedPort {
  static constexpr uint32_t kVersion = 1;

  /// Called on Node's thread with one frame, or with NULL when the connection has ended.
  using Receiver = void (*)(void* context, const uint8_t* frame, size_t size);

  uint32_t version;
  /// Starts a service. Returns the connection's id, or 0 if that Node has gone. Any thread, as are the others.
  uint32_t (*connect)(EmbeddedPort* port, Receiver receiver, void* context);
  void (*send)(EmbeddedPort* port, uint32_t connection, const uint8_t* frame, size_t size);
  /// When this returns, the receiver is not running and will not be called again.
  void (*disconnect)(EmbeddedPort* port, uint32_t connection);
};

}  // namespace sentinel_bridge
