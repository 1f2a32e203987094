// 1,000,000 checks, eight at a time, with the sidecar killed after every thousand. Prints its counts as JSON.
//   native_soak FOLDER, whose sidecar writes its process id to FOLDER/pid
#include <sentinel_bridge.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <set>
#include <string>
#include <thread>

#include "calls.h"

namespace {

constexpr int kChecks = 1000000;
constexpr int kChecksPerKill = 1000;
constexpr size_t kInFlight = 8;

thread_local long allocations = 0;

}  // namespace

void* operator new(size_t size) {
  ++allocations;
  if (void* memory = std::malloc(size)) return memory;
  throw std::bad_alloc();
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t /*size*/) noexcept { std::free(memory); }

int main(int argc, char** argv) {
  sentinel_options options = SENTINEL_OPTIONS_INIT;
  sentinel_client* client = nullptr;
  options.sidecar_folder = argv[argc - 1];
  if (argc != 2 || sentinel_client_create(&options, &client) != SENTINEL_OK) return 2;

  std::set<sentinel_request_id> pending;
  long asked = 0, succeeded = 0, failed = 0, repeated = 0, kills = 0, early_kib = 0, empty_poll_allocations = 0;
  auto heard_at = std::chrono::steady_clock::now();
  while ((asked < kChecks || !pending.empty()) &&
         std::chrono::steady_clock::now() - heard_at < std::chrono::seconds(30)) {
    sentinel_request_id id = 0;
    while (asked < kChecks && pending.size() < kInFlight && request_check(client, &id) == SENTINEL_OK) {
      pending.insert(id);
      if (++asked == kChecks / 10) early_kib = resident_kib(getpid());
      const pid_t pid = asked % kChecksPerKill == kChecksPerKill / 2 ? sidecar_pid(argv[1]) : 0;
      if (pid > 1) kills += kill(pid, SIGKILL) == 0;
    }
    const long before = allocations;
    const sentinel_event* event = sentinel_event_poll(client);
    if (!event) {
      empty_poll_allocations += allocations - before;
      std::this_thread::sleep_for(std::chrono::microseconds(50));
    } else if (event->type == SENTINEL_EVENT_CHECK) {
      heard_at = std::chrono::steady_clock::now();
      ++(pending.erase(event->request_id) == 0 ? repeated : event->check ? succeeded : failed);
    }
    sentinel_event_free(event);
  }
  std::printf(
      R"({"succeeded":%ld,"failed":%ld,"repeated":%ld,"lost":%ld,"kills":%ld,"earlyKiB":%ld,"lateKiB":%ld,"allocations":%ld})",
      succeeded, failed, repeated, kChecks - succeeded - failed, kills, early_kib, resident_kib(getpid()),
      empty_poll_allocations);
  sentinel_client_destroy(client);
}
