// A C++ program that embeds Node and gets a check through it, with no child process.
//   embedded-host [--simulate]
// Run it in a folder where `require("sentinel-bridge/embed")` works, such as a built checkout.
#include <sentinel_bridge.h>

#include <chrono>
#include <cstdio>
#include <string_view>
#include <thread>

#include "node_thread.h"

namespace {

int print_check(sentinel_client* client) {
  if (sentinel_check_request(client, "pub_demo", "game_demo", 0, nullptr) != SENTINEL_OK) return 1;
  for (;;) {
    const std::unique_ptr<const sentinel_event, decltype(&sentinel_event_free)> event(sentinel_event_poll(client),
                                                                                      &sentinel_event_free);
    if (!event) {
      std::this_thread::sleep_for(std::chrono::milliseconds(16));
    } else if (event->error != SENTINEL_OK) {
      std::fprintf(stderr, "%s: %s\n", sentinel_error_name(event->error), event->message);
      return 1;
    } else if (event->type == SENTINEL_EVENT_CHECK) {
      std::puts(event->check->json);
      return 0;
    }
  }
}

}  // namespace

int main(int argc, char** argv) {
  const NodeProcess process(argv[0]);
  const NodeThread node(process, "giveHandle(require('sentinel-bridge/embed').attach().handle);");

  sentinel_options options = SENTINEL_OPTIONS_INIT;
  options.embedded_node = node.handle();
  options.simulate = argc > 1 && std::string_view(argv[1]) == "--simulate";
  sentinel_client* client = nullptr;
  if (options.embedded_node == 0 || sentinel_client_create(&options, &client) != SENTINEL_OK) return 1;
  const int exit_code = print_check(client);
  sentinel_client_destroy(client);
  return exit_code;
}
