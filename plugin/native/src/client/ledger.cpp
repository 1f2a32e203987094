#include "client/ledger.h"

#include <algorithm>
#include <utility>

#include "client/text.h"

namespace sentinel_bridge {
namespace {

constexpr size_t kMaxKnownDevices = 128;

/// The service judges ids. Only what could not reach it whole is refused here.
std::string unsendable(const Request& request) {
  for (const auto& [name, id] : {std::pair{"publisher", &request.publisher_id}, std::pair{"game", &request.game_id}}) {
    const char* problem = id->size() > kMaxTextBytes
                              ? " id is longer than the limit of 256 bytes. Check that it is an id."
                          : !is_utf8(*id) ? " id is not UTF-8. Convert it before the call."
                                          : nullptr;
    if (problem) return std::string("The ") + name + problem;
  }
  const int32_t action = request.control.action;
  if (action < SENTINEL_SIMULATOR_RESET || action > SENTINEL_SIMULATOR_FAIL_WITH) {
    return "Simulator action " + std::to_string(action) + " is unknown. Use a SENTINEL_SIMULATOR_ value.";
  }
  return {};
}

std::vector<Device>::const_iterator find_device(const std::vector<Device>& devices, const Device& wanted) {
  return std::find_if(devices.begin(), devices.end(), [&](const Device& device) {
    return device.path == wanted.path && device.serial_number == wanted.serial_number;
  });
}

}  // namespace

const Request* Ledger::accept(Request request) {
  std::string problem = unsendable(request);
  if (!problem.empty()) {
    mailbox_.post(Event::failed(request, {SENTINEL_ERROR_INVALID_ARGUMENT, std::move(problem)}));
    return nullptr;
  }
  const sentinel_request_id id = request.id;
  return &pending_.emplace(id, std::move(request)).first->second;
}

const Request* Ledger::find(sentinel_request_id id) const {
  const auto entry = pending_.find(id);
  return entry == pending_.end() ? nullptr : &entry->second;
}

void Ledger::finish(EventPtr event) {
  const auto entry = pending_.find(event->request_id);
  if (event->type == SENTINEL_EVENT_SIMULATOR && event->error == SENTINEL_OK) remember(entry->second.control);
  mailbox_.post(std::move(event));
  pending_.erase(entry);
}

bool Ledger::cancel(sentinel_request_id id) {
  const Request* request = find(id);
  if (!request || request->type != SENTINEL_EVENT_CHECK) return false;
  finish(Event::failed(*request,
                       {SENTINEL_ERROR_CANCELLED, "The check was cancelled. Request a new one when it is needed."}));
  return true;
}

void Ledger::fail_all(const Failure& failure) {
  while (!pending_.empty()) finish(Event::failed(pending_.begin()->second, failure));
}

void Ledger::remember(const SimulatorControl& control) {
  if (control.action == SENTINEL_SIMULATOR_RESET) {
    simulator_.clear();
  } else if (control.action == SENTINEL_SIMULATOR_REPLUG) {
    simulator_.erase(SENTINEL_SIMULATOR_UNPLUG);
  } else if (control.action == SENTINEL_SIMULATOR_FAIL_WITH && control.times > 0) {
    // Only the sidecar knows how many of them are left.
    simulator_.erase(control.action);
  } else {
    simulator_[control.action] = control;
  }
}

std::vector<SimulatorControl> Ledger::simulator_state() const {
  std::vector<SimulatorControl> controls;
  controls.reserve(simulator_.size());
  for (const auto& entry : simulator_) controls.push_back(entry.second);
  return controls;
}

void Ledger::attached(const Device& device) {
  if (find_device(devices_, device) != devices_.end() || devices_.size() >= kMaxKnownDevices) return;
  devices_.push_back(device);
  tell(SENTINEL_EVENT_ATTACHED, device);
}

void Ledger::removed(const Device& device) {
  const auto known = find_device(devices_, device);
  if (known == devices_.end()) return;
  devices_.erase(known);
  tell(SENTINEL_EVENT_REMOVED, device);
}

void Ledger::keep_only(const std::vector<Device>& present) {
  for (const Device& device : std::vector<Device>(devices_)) {
    if (find_device(present, device) == present.end()) removed(device);
  }
}

void Ledger::tell(int32_t type, const Device& device) {
  auto event = std::make_unique<Event>(type, 0);
  event->add_device(device);
  mailbox_.post(std::move(event));
}

}  // namespace sentinel_bridge
