#pragma once

#include "client/types.h"
#include "sentinel_bridge_generated.h"

namespace sentinel_bridge {

/// Cuts a byte stream into frames, and lets none through that has not passed the FlatBuffers verifier.
class FrameReader {
 public:
  void push(const Bytes& bytes);

  /// The next frame, valid until the next call; NULL if none is whole yet or the stream is corrupt.
  const protocol::Frame* next();

  /// Why the stream cannot be followed any further, or NULL.
  const char* corruption() const { return corruption_; }

 private:
  Bytes stream_;
  size_t consumed_ = 0;
  /// A frame is copied here because it can start anywhere in the stream, and FlatBuffers needs it aligned.
  Bytes frame_;
  const char* corruption_ = nullptr;
};

}  // namespace sentinel_bridge
