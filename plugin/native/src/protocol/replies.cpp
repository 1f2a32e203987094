#include "protocol/replies.h"

#include "client/text.h"

namespace sentinel_bridge {
namespace {

/// Entries of a list can all point at one long string, so a small frame could otherwise unpack to gigabytes.
constexpr flatbuffers::uoffset_t kMaxListEntries = 128;

template <typename Table, typename Visit>
void for_each_entry(const flatbuffers::Vector<flatbuffers::Offset<Table>>* list, Visit visit) {
  for (flatbuffers::uoffset_t index = 0; list && index < list->size() && index < kMaxListEntries; ++index) {
    visit(*list->Get(index));
  }
}

bool fill(Event& event, const protocol::CheckResult* result) {
  if (!result) return false;
  bool whole = true;
  const auto field = [&](const flatbuffers::String* value) {
    std::string text = to_text(value);
    // A check is passed on exactly or not at all.
    whole = whole && !text.empty() && text == std::string_view(value->c_str(), value->size());
    return event.keep(std::move(text));
  };
  event.set_check({sizeof(sentinel_check), field(result->device_id()), field(result->payload_b64()),
                   field(result->sig_b64()), field(result->alg()), field(result->publisher_id()),
                   field(result->game_id()), field(result->json())});
  return whole;
}

bool fill(Event& event, const protocol::DeviceList* list) {
  if (!list) return false;
  for (const Device& device : to_devices(*list)) event.add_device(device);
  return true;
}

bool fill(Event& event, const protocol::Diagnosis* diagnosis) {
  if (!diagnosis) return false;
  for_each_entry(diagnosis->findings(), [&](const protocol::Finding& finding) {
    event.add_finding(to_text(finding.kind()), to_text(finding.message()), to_text(finding.fix()));
  });
  return event.finding_count > 0;
}

bool fill(Event& event, const protocol::Frame& reply) {
  switch (event.type) {
    case SENTINEL_EVENT_CHECK:
      return fill(event, reply.message_as_CheckResult());
    case SENTINEL_EVENT_DEVICES:
      return fill(event, reply.message_as_DeviceList());
    case SENTINEL_EVENT_DIAGNOSIS:
      return fill(event, reply.message_as_Diagnosis());
    default:
      return reply.message_as_Done() != nullptr;
  }
}

}  // namespace

std::string to_text(const flatbuffers::String* field) { return field ? to_utf8({field->c_str(), field->size()}) : ""; }

Device to_device(const protocol::Device& device) {
  return {to_text(device.path()), to_text(device.serial_number()), to_text(device.product()), device.vendor_id(),
          device.product_id()};
}

std::vector<Device> to_devices(const protocol::DeviceList& list) {
  std::vector<Device> devices;
  for_each_entry(list.devices(), [&](const protocol::Device& device) { devices.push_back(to_device(device)); });
  return devices;
}

Failure to_failure(const protocol::Failure& failure) {
  // A failure that says OK must not look like a success with no check.
  const auto code = failure.code() == protocol::ErrorCode_OK ? protocol::ErrorCode_PROTOCOL_ERROR : failure.code();
  return {code, to_text(failure.message()), failure.retryable(), failure.error_byte()};
}

EventPtr to_event(const Request& request, const protocol::Frame& reply) {
  if (const auto* failure = reply.message_as_Failure()) return Event::failed(request, to_failure(*failure));
  auto event = std::make_unique<Event>(request.type, request.id);
  if (fill(*event, reply)) return event;
  return Event::failed(request, {SENTINEL_ERROR_PROTOCOL_ERROR,
                                 "The sidecar's reply does not fit the request. Ship the library and the sidecar from "
                                 "one sentinel-bridge release.",
                                 true});
}

}  // namespace sentinel_bridge
