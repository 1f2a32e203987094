// One client's life, timed through the C API. Prints JSON for bench/sidecar.ts.
//   sidecar_bench FOLDER CHECKS [--simulate]   with no checks, it lists the devices
#include <cstdio>
#include <vector>

#include "calls.h"

int main(int argc, char** argv) try {
  if (argc < 3) return 2;
  const std::string folder = argv[1];
  const size_t checks = std::stoul(argv[2]);
  sentinel_options options = SENTINEL_OPTIONS_INIT;
  options.sidecar_folder = folder.c_str();
  options.simulate = argc > 3;
  options.watch_devices = 1;

  std::vector<double> times;
  times.reserve(checks + 1);
  long early_kib = 0;
  auto start = Clock::now();
  sentinel_client* client = create(options);
  do {
    checks > 0 ? request_check(client) : sentinel_devices_request(client, nullptr);
    await(client, checks > 0 ? SENTINEL_EVENT_CHECK : SENTINEL_EVENT_DEVICES);
    times.push_back(ms_since(start));
    if (times.size() == checks / 10) early_kib = resident_kib(sidecar_pid(folder));
    start = Clock::now();
  } while (times.size() < checks);

  std::printf(R"({"earlyKiB":%ld,"lateKiB":%ld,"ms":[)", early_kib, resident_kib(sidecar_pid(folder)));
  for (const double& ms : times) std::printf("%s%.4f", &ms == times.data() ? "" : ",", ms);
  std::puts("]}");
  sentinel_client_destroy(client);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
