// Frames as a sidecar would send them.
#pragma once

#include <string>

#include "sentinel_bridge_generated.h"

namespace protocol = sentinel_bridge::protocol;
using Builder = flatbuffers::FlatBufferBuilder;

/// `make(builder)` builds the message.
template <typename Make>
std::string frame(uint32_t id, protocol::Message type, Make make) {
  Builder builder;
  const auto message = make(builder).Union();
  protocol::FinishSizePrefixedFrameBuffer(builder, protocol::CreateFrame(builder, id, type, message));
  return {reinterpret_cast<const char*>(builder.GetBufferPointer()), builder.GetSize()};
}

inline std::string welcome(uint16_t version = 1) {
  return frame(0, protocol::Message_Welcome, [&](Builder& b) { return protocol::CreateWelcome(b, version); });
}

inline std::string pong(uint32_t id = 0, protocol::Message type = protocol::Message_Pong) {
  return frame(id, type, protocol::CreatePong);
}

inline std::string check_result(uint32_t id, const char* signature = "c2ln") {
  return frame(id, protocol::Message_CheckResult, [&](Builder& b) {
    return protocol::CreateCheckResultDirect(b, "dev", "e30=", signature, "ES256", "pub", "game", "{}");
  });
}
