// What the C API's benchmarks share.
#pragma once

#include <sentinel_bridge.h>
#include <unistd.h>

#include <chrono>
#include <fstream>
#include <stdexcept>
#include <string>
#include <thread>

using Clock = std::chrono::steady_clock;

inline double ms_since(Clock::time_point start) {
  return std::chrono::duration<double, std::milli>(Clock::now() - start).count();
}

inline sentinel_client* create(const sentinel_options& options) {
  sentinel_client* client = nullptr;
  if (sentinel_client_create(&options, &client) != SENTINEL_OK) throw std::runtime_error("create failed");
  return client;
}

inline sentinel_error request_check(sentinel_client* client, sentinel_request_id* id = nullptr) {
  return sentinel_check_request(client, "pub_benchmark", "game_benchmark", 0, id);
}

/// Yields between polls: with two cores, spinning would take one from the worker or the service.
inline void await(sentinel_client* client, int32_t type) {
  for (;; std::this_thread::yield()) {
    const sentinel_event* event = sentinel_event_poll(client);
    const bool done = event && event->type == type;
    if (done && event->error != SENTINEL_OK) throw std::runtime_error(event->message);
    sentinel_event_free(event);
    if (done) return;
  }
}

/// The process id that a benchmark's sidecar folder has noted, or 0.
inline pid_t sidecar_pid(const std::string& folder) {
  pid_t pid = 0;
  std::ifstream(folder + "/pid") >> pid;
  return pid;
}

inline long resident_kib(pid_t pid) {
  long size = 0;
  long pages = 0;
  std::ifstream("/proc/" + std::to_string(pid) + "/statm") >> size >> pages;
  return pages * sysconf(_SC_PAGESIZE) / 1024;
}
