// A client as a test sees it: through the C API alone, with calls that wait.
#pragma once

#include <gtest/gtest.h>
#include <sentinel_bridge.h>

#include <algorithm>
#include <chrono>
#include <deque>
#include <memory>
#include <stdexcept>
#include <string>
#include <thread>

/// Options for the simulator over the transport that this test program is linked for.
sentinel_options transport_options();

using Owned = std::unique_ptr<const sentinel_event, decltype(&sentinel_event_free)>;

constexpr uint32_t kNeverMs = 600000;

/// Throws if `condition` does not come true. The limit only keeps a broken build from hanging.
template <typename Condition>
void wait_until(Condition condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) throw std::runtime_error("waited in vain");
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

inline std::string outcome(const Owned& event) { return sentinel_error_name(event->error); }

#define EXPECT_MENTIONS(text, part) EXPECT_PRED_FORMAT2(testing::IsSubstring, part, std::string(text))

class Client {
 public:
  explicit Client(const sentinel_options& options = transport_options()) {
    if (sentinel_client_create(&options, &handle) != SENTINEL_OK) throw std::runtime_error("create failed");
  }
  Client(const Client&) = delete;
  ~Client() { sentinel_client_destroy(handle); }

  sentinel_request_id ask(const char* publisher_id = "pub", const char* game_id = "game", uint32_t timeout_ms = 0) {
    sentinel_request_id id = 0;
    EXPECT_EQ(sentinel_check_request(handle, publisher_id, game_id, timeout_ms, &id), SENTINEL_OK);
    return id;
  }

  Owned check(const char* publisher_id = "pub", const char* game_id = "game", uint32_t timeout_ms = 0) {
    return end_of(ask(publisher_id, game_id, timeout_ms));
  }

  Owned devices() { return simple(sentinel_devices_request); }
  Owned diagnosis() { return simple(sentinel_diagnosis_request); }

  Owned control(int32_t action, uint32_t value = 0, uint32_t times = 0) {
    sentinel_request_id id = 0;
    EXPECT_EQ(sentinel_simulator_control(handle, action, value, times, &id), SENTINEL_OK);
    return end_of(id);
  }

  /// Starts a check that the simulator never answers, and returns once the service has it.
  sentinel_request_id hang() {
    EXPECT_EQ(outcome(control(SENTINEL_SIMULATOR_SET_SILENT, 1)), "OK");
    const sentinel_request_id id = ask("pub", "game", kNeverMs);
    devices();
    return id;
  }

  Owned end_of(sentinel_request_id id) {
    return take([id](const Owned& event) { return event->request_id == id; });
  }

  Owned next(int32_t type) {
    return take([type](const Owned& event) { return event->type == type; });
  }

  /// How many events of a type have come and not been taken.
  size_t count(int32_t type) {
    drain();
    return static_cast<size_t>(
        std::count_if(events_.begin(), events_.end(), [type](const Owned& event) { return event->type == type; }));
  }

  sentinel_client* handle = nullptr;

 private:
  Owned simple(sentinel_error (*request)(sentinel_client*, sentinel_request_id*)) {
    sentinel_request_id id = 0;
    EXPECT_EQ(request(handle, &id), SENTINEL_OK);
    return end_of(id);
  }

  void drain() {
    while (const sentinel_event* event = sentinel_event_poll(handle)) events_.emplace_back(event, &sentinel_event_free);
  }

  template <typename Matches>
  Owned take(Matches matches) {
    auto found = events_.end();
    wait_until([&] {
      drain();
      found = std::find_if(events_.begin(), events_.end(), matches);
      return found != events_.end();
    });
    Owned event = std::move(*found);
    events_.erase(found);
    return event;
  }

  std::deque<Owned> events_;
};
