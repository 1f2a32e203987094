// Runs the behaviour suite over a Node that this program embeds, and tears such Nodes down.
// The working folder is the project. SENTINEL_TEST_ADDON may name another build of the addon.
#include <sys/wait.h>

#include <filesystem>
#include <fstream>

#include "harness.h"
#include "node_thread.h"

namespace {

const NodeProcess* process = nullptr;
uint64_t shared_handle = 0;

/// Defines `attach()`, and `inWorker()`, which returns a worker that has attached and sends its handle.
constexpr const char* kPrelude = R"js(
  const attach = () => require('sentinel-bridge/embed').attach({ addonPath: process.env.SENTINEL_TEST_ADDON });
  const inWorker = () => new (require('node:worker_threads').Worker)(
    `require = require('node:module').createRequire(process.cwd() + '/');
     require('node:worker_threads').parentPort.postMessage((${attach})().handle)`, { eval: true });
  const onSignal = (action) => {
    const file = process.env.SENTINEL_BRIDGE_HOME + '/signal', fs = require('node:fs');
    const timer = setInterval(() => fs.existsSync(file) && (clearInterval(timer), action()), 5);
  };
)js";

std::filesystem::path in_home(const char* name) {
  return std::filesystem::path(std::getenv("SENTINEL_BRIDGE_HOME")) / name;
}

std::unique_ptr<NodeThread> start(const char* script) {
  std::filesystem::remove(in_home("signal"));
  return std::make_unique<NodeThread>(*process, std::string(kPrelude) + script);
}

void signal_script() { std::ofstream(in_home("signal")) << ""; }

sentinel_options options_for(const NodeThread& node) {
  sentinel_options options = transport_options();
  options.embedded_node = node.handle();
  if (options.embedded_node == 0) throw std::runtime_error("the script gave no handle");
  return options;
}

/// `tear_down` ends the service while requests are pending.
template <typename TearDown>
void expect_clean_failures(const sentinel_options& options, TearDown tear_down) {
  Client client(options);
  ASSERT_EQ(outcome(client.check()), "OK");
  const sentinel_request_id running = client.hang();
  const sentinel_request_id waiting = client.ask();
  tear_down();
  for (const Owned& event : {client.end_of(running), client.end_of(waiting), client.check(), Client(options).check()}) {
    EXPECT_EQ(outcome(event), "SIDECAR_UNAVAILABLE");
    EXPECT_MENTIONS(event->message, "embedded Node");
  }
  EXPECT_EQ(client.check()->retryable, 0U);
}

}  // namespace

sentinel_options transport_options() {
  sentinel_options options = SENTINEL_OPTIONS_INIT;
  options.simulate = 1;
  options.embedded_node = shared_handle;
  options.timeout_ms = 30000;
  return options;
}

TEST(Embedded, StartsNoProcess) {
  Client client;
  ASSERT_EQ(outcome(client.check()), "OK");
  EXPECT_EQ(waitpid(-1, nullptr, WNOHANG), -1);
}

TEST(Embedded, OutlastsALoopThatStandsStillForLong) {
  const auto node = start(
      "giveHandle(attach().handle); while (!require('node:fs').existsSync(process.env.SENTINEL_BRIDGE_HOME + "
      "'/signal'));");
  sentinel_options options = options_for(*node);
  options.watchdog_ms = 20;
  Client client(options);
  wait_until([&] { return client.count(SENTINEL_EVENT_WARNING) > 6; });
  signal_script();
  wait_until([&] { return client.devices()->error == SENTINEL_OK; });
}

TEST(Embedded, TearingDownTheEnvironmentFailsPendingRequests) {
  auto node = start("giveHandle(attach().handle);");
  expect_clean_failures(options_for(*node), [&] { node.reset(); });
}

TEST(Embedded, DetachingFailsPendingRequestsAndLetsNodeExit) {
  const auto node = start(R"js(
    const attachment = attach();
    giveHandle(attachment.handle);
    onSignal(() => attachment.detach().then(attachment.detach));
    process.on('exit', () => require('node:fs').writeFileSync(process.env.SENTINEL_BRIDGE_HOME + '/exited', ''));
  )js");
  expect_clean_failures(options_for(*node), signal_script);
  wait_until([] { return std::filesystem::remove(in_home("exited")); });
}

TEST(Embedded, WorksInAWorkerThreadUntilThatIsTerminated) {
  const auto node = start("const worker = inWorker().on('message', giveHandle); onSignal(() => worker.terminate());");
  expect_clean_failures(options_for(*node), signal_script);
}

TEST(Embedded, TearingDownUnderAStreamOfRequestsEndsEachOne) {
  for (int round = 0; round < 3; ++round) {
    auto node = start(round == 0 ? "inWorker().on('message', giveHandle);" : "giveHandle(attach().handle);");
    Client client(options_for(*node));
    ASSERT_EQ(outcome(client.devices()), "OK");
    std::thread teardown([&] { node.reset(); });
    size_t asked = 0;
    for (; client.count(SENTINEL_EVENT_WARNING) == 0; std::this_thread::yield()) {
      asked += sentinel_devices_request(client.handle, nullptr) == SENTINEL_OK;
    }
    teardown.join();
    wait_until([&] { return client.count(SENTINEL_EVENT_DEVICES) == asked; });
  }
}

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const NodeProcess node_process(argv[0]);
  process = &node_process;
  const auto node = start("giveHandle(attach().handle);");
  shared_handle = node->handle();
  return shared_handle == 0 ? 1 : RUN_ALL_TESTS();
}
