#pragma once

#include <forward_list>
#include <memory>
#include <string>
#include <vector>

#include "client/types.h"

namespace sentinel_bridge {

/// A sentinel_event together with all that it points to.
class Event : public sentinel_event {
 public:
  Event(int32_t event_type, sentinel_request_id id);
  Event(const Event&) = delete;
  Event& operator=(const Event&) = delete;

  static std::unique_ptr<Event> failed(const Request& request, const Failure& failure);
  static std::unique_ptr<Event> log(int32_t event_type, std::string text);

  /// Returns a copy of `text` that lives as long as the event.
  const char* keep(std::string text);
  void set_check(const sentinel_check& fields);
  void add_device(const Device& device);
  void add_finding(std::string kind, std::string text, std::string fix);

 private:
  // Lists, because what has been handed out must not move.
  std::forward_list<std::string> texts_;
  std::forward_list<sentinel_device> device_store_;
  std::forward_list<sentinel_finding> finding_store_;
  std::vector<const sentinel_device*> device_pointers_;
  std::vector<const sentinel_finding*> finding_pointers_;
  sentinel_check check_{};
};

using EventPtr = std::unique_ptr<Event>;

}  // namespace sentinel_bridge
