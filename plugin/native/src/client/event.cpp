#include "client/event.h"

#include <utility>

namespace sentinel_bridge {

Event::Event(int32_t event_type, sentinel_request_id id) : sentinel_event{} {
  struct_size = sizeof(sentinel_event);
  type = event_type;
  request_id = id;
  message = "";
}

EventPtr Event::failed(const Request& request, const Failure& failure) {
  auto event = std::make_unique<Event>(request.type, request.id);
  event->error = failure.code;
  event->retryable = failure.retryable ? 1 : 0;
  event->error_byte = failure.error_byte;
  event->message = event->keep(failure.message);
  return event;
}

EventPtr Event::log(int32_t event_type, std::string text) {
  auto event = std::make_unique<Event>(event_type, 0);
  event->message = event->keep(std::move(text));
  return event;
}

const char* Event::keep(std::string text) { return texts_.emplace_front(std::move(text)).c_str(); }

void Event::set_check(const sentinel_check& fields) {
  check_ = fields;
  check = &check_;
}

void Event::add_device(const Device& device) {
  device_store_.push_front({sizeof(sentinel_device), device.vendor_id, device.product_id, keep(device.path),
                            keep(device.serial_number), keep(device.product)});
  device_pointers_.push_back(&device_store_.front());
  devices = device_pointers_.data();
  ++device_count;
}

void Event::add_finding(std::string kind, std::string text, std::string fix) {
  finding_store_.push_front(
      {sizeof(sentinel_finding), keep(std::move(kind)), keep(std::move(text)), keep(std::move(fix))});
  finding_pointers_.push_back(&finding_store_.front());
  findings = finding_pointers_.data();
  ++finding_count;
}

}  // namespace sentinel_bridge
