#pragma once

#include "client/types.h"
#include "process/win32.h"

namespace sentinel_bridge {

/// Our end of one of a child's standard streams. It is a named pipe because an anonymous one cannot be waited on.
/// No call waits. It must not move, since the system holds its address while an operation is pending.
class Pipe {
 public:
  enum class Direction { kToChild, kFromChild };

  Pipe() : event_(own(CreateEventW(nullptr, TRUE, FALSE, nullptr))) {}
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;
  ~Pipe() { close(); }

  /// Returns the child's end, which is inheritable. Throws std::system_error.
  Handle open(Direction direction);

  /// Signalled when `read` or `write` can go on. Never signalled while closed or idle.
  HANDLE event() const { return event_.get(); }

  /// Appends what has come, and keeps a read pending. Returns false once the other end has gone.
  bool read(Bytes& bytes, size_t limit);

  /// Takes all of `bytes`, unless the last write is still pending.
  void write(Bytes& bytes);

  void close();

 private:
  /// Collects the pending operation. Returns false if there is one and it has not ended.
  bool finished(DWORD& count);
  void started(BOOL result);

  Handle event_;
  Handle pipe_;
  OVERLAPPED operation_{};
  Bytes buffer_;
  bool pending_ = false;
  bool broken_ = false;
};

}  // namespace sentinel_bridge
