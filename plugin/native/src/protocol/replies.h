// Verified frames as the library's own values. The verifier proves only that reading is safe: any field may be absent.
#pragma once

#include "client/event.h"
#include "client/types.h"
#include "sentinel_bridge_generated.h"

namespace sentinel_bridge {

std::string to_text(const flatbuffers::String* field);
Device to_device(const protocol::Device& device);
std::vector<Device> to_devices(const protocol::DeviceList& list);
Failure to_failure(const protocol::Failure& failure);

/// The event with which `reply` ends `request`. A reply that does not fit the request gives PROTOCOL_ERROR.
EventPtr to_event(const Request& request, const protocol::Frame& reply);

}  // namespace sentinel_bridge
