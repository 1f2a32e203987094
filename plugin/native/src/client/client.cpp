#include "client/client.h"

#include <utility>

#include "client/supervisor.h"
#include "process/platform.h"

using namespace sentinel_bridge;

namespace {

/// Leaves room under the 250 ms that the header promises.
constexpr Milliseconds kLongestDestroy{180};

}  // namespace

sentinel_client::sentinel_client(Settings settings, std::unique_ptr<Transport> transport) {
  shared_->settings = std::move(settings);
  shared_->transport = std::move(transport);
  worker_ = std::thread([shared = shared_] {
    prepare_worker_thread();
    Supervisor(shared->settings, *shared->transport, shared->mailbox).run(shared->stopping);
    shared->stopped.set_value();
  });
}

sentinel_client::~sentinel_client() {
  shared_->stopping = true;
  shared_->transport->wake();
  if (stopped_.wait_for(kLongestDestroy) == std::future_status::ready) {
    worker_.join();
  } else {
    // The worker is in a system call that cannot be cut short: a spawn under a virus scan, or the wait for a process
    // that is stuck in a driver. It will clean up by itself, so its code has to stay loaded.
    pin_this_library();
    worker_.detach();
  }
}

sentinel_request_id sentinel_client::submit(Request request) {
  const sentinel_request_id id = shared_->mailbox.submit(std::move(request));
  if (id != 0) shared_->transport->wake();
  return id;
}

void sentinel_client::cancel(sentinel_request_id id) {
  shared_->mailbox.cancel(id);
  shared_->transport->wake();
}
