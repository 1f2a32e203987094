#pragma once

#include <atomic>
#include <future>
#include <memory>
#include <thread>

#include "client/mailbox.h"
#include "client/types.h"
#include "process/transport.h"

/// What the C API's handle points at: the host's side of the mailbox, and the worker thread behind it.
struct sentinel_client {
 public:
  sentinel_client(sentinel_bridge::Settings settings, std::unique_ptr<sentinel_bridge::Transport> transport);
  sentinel_client(const sentinel_client&) = delete;
  sentinel_client& operator=(const sentinel_client&) = delete;
  ~sentinel_client();

  /// Returns the request's id, or 0 if a limit refuses it.
  sentinel_request_id submit(sentinel_bridge::Request request);
  void cancel(sentinel_request_id id);
  sentinel_bridge::EventPtr poll() { return shared_->mailbox.poll(); }

 private:
  /// Held by the worker too, which may outlive the client.
  struct Shared {
    sentinel_bridge::Settings settings;
    std::unique_ptr<sentinel_bridge::Transport> transport;
    sentinel_bridge::Mailbox mailbox;
    std::atomic<bool> stopping{false};
    std::promise<void> stopped;
  };

  const std::shared_ptr<Shared> shared_ = std::make_shared<Shared>();
  const std::future<void> stopped_ = shared_->stopped.get_future();
  std::thread worker_;
};
