#pragma once

#include <utility>

#include "client/types.h"

namespace sentinel_bridge {

/// One end of a socket pair. Unlike a pipe, a socket can be written without SIGPIPE and without touching the host's
/// signal handlers. No call waits.
class Socket {
 public:
  Socket() = default;
  Socket(Socket&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}
  Socket& operator=(Socket&& other) noexcept;
  ~Socket() { close(); }

  /// Both ends are close-on-exec and above descriptor 2. Throws std::system_error.
  static std::pair<Socket, Socket> make_pair();

  /// -1 once closed, which `poll` skips.
  int descriptor() const { return descriptor_; }

  /// Appends at most `limit` bytes. Returns false once the other end has gone.
  bool read(Bytes& bytes, size_t limit) const;

  /// Returns how many bytes are done with: written, or dropped because the other end has gone.
  size_t write(const uint8_t* bytes, size_t size) const;

  /// Makes the other end see the end of its input, even if a fork of the host still holds this descriptor.
  void hang_up();

  /// On Linux, has the system kill `process` when the other end closes or writes.
  void signal_hang_up(int process) const;

  void close();

 private:
  explicit Socket(int descriptor) : descriptor_(descriptor) {}
  void prepare();

  int descriptor_ = -1;
};

}  // namespace sentinel_bridge
