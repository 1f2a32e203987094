#include "client/mailbox.h"

#include <utility>

namespace sentinel_bridge {
namespace {

constexpr size_t kMaxWaitingChecks = 256;
/// These two bound the memory of a host that has stopped polling, and of a sidecar that floods it.
constexpr size_t kMaxUnpolledRequests = 1024;
constexpr size_t kMaxUnaskedEvents = 1024;

}  // namespace

sentinel_request_id Mailbox::submit(Request request) {
  const bool is_check = request.type == SENTINEL_EVENT_CHECK;
  const std::lock_guard<std::mutex> lock(mutex_);
  if (unpolled_requests_ >= kMaxUnpolledRequests || (is_check && unfinished_checks_ > kMaxWaitingChecks)) return 0;
  last_id_ = last_id_ % (kFirstInternalId - 1) + 1;
  request.id = last_id_;
  outgoing_.requests.push_back(std::move(request));
  ++unpolled_requests_;
  if (is_check) ++unfinished_checks_;
  return last_id_;
}

void Mailbox::cancel(sentinel_request_id id) {
  const std::lock_guard<std::mutex> lock(mutex_);
  if (unfinished_checks_ > 0) outgoing_.cancels.push_back(id);
}

EventPtr Mailbox::poll() {
  if (!has_events_.load(std::memory_order_acquire)) return nullptr;
  const std::lock_guard<std::mutex> lock(mutex_);
  has_events_.store(events_.size() > 1, std::memory_order_release);
  if (events_.empty()) return nullptr;
  EventPtr event = std::move(events_.front());
  events_.pop_front();
  if (event->request_id != 0) --unpolled_requests_;
  return event;
}

Mailbox::Delivery Mailbox::collect() {
  const std::lock_guard<std::mutex> lock(mutex_);
  return std::exchange(outgoing_, {});
}

void Mailbox::post(EventPtr event) {
  const bool is_check = event->type == SENTINEL_EVENT_CHECK;
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (event->request_id == 0 && events_.size() >= unpolled_requests_ + kMaxUnaskedEvents) return;
    events_.push_back(std::move(event));
    if (is_check) --unfinished_checks_;
  }
  // Set after unlocking, so that a polling thread does not run into the lock. A stale "true" costs one empty look.
  has_events_.store(true, std::memory_order_release);
}

}  // namespace sentinel_bridge
