#pragma once

#include <atomic>
#include <deque>
#include <mutex>
#include <vector>

#include "client/event.h"
#include "client/types.h"

namespace sentinel_bridge {

/// All that the host's threads share with the worker: requests going out, events coming back.
/// The lock is held only to move things in and out, never across I/O.
class Mailbox {
 public:
  struct Delivery {
    std::vector<Request> requests;
    std::vector<sentinel_request_id> cancels;
  };

  /// Gives the request its id, or returns 0 if a limit refuses it.
  sentinel_request_id submit(Request request);
  void cancel(sentinel_request_id id);
  EventPtr poll();

  // For the worker.
  Delivery collect();
  void post(EventPtr event);

 private:
  std::mutex mutex_;
  Delivery outgoing_;
  std::deque<EventPtr> events_;
  /// Lets an empty poll skip the lock.
  std::atomic<bool> has_events_{false};
  sentinel_request_id last_id_ = 0;
  size_t unfinished_checks_ = 0;
  size_t unpolled_requests_ = 0;
};

}  // namespace sentinel_bridge
