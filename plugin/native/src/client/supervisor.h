#pragma once

#include <atomic>
#include <optional>

#include "client/ledger.h"
#include "client/mailbox.h"
#include "process/transport.h"
#include "protocol/session.h"

namespace sentinel_bridge {

/// The worker thread's loop: starts the service, carries requests to it, and restarts it when it fails.
class Supervisor {
 public:
  Supervisor(const Settings& settings, Transport& transport, Mailbox& mailbox)
      : settings_(settings), transport_(transport), mailbox_(mailbox), ledger_(mailbox) {}

  /// Returns once `stopping` is set and the transport woken, with the service gone.
  void run(const std::atomic<bool>& stopping) noexcept;

 private:
  void step();
  void collect();
  void start();
  void fail(const Fault& fault, Milliseconds grace);

  const Settings& settings_;
  Transport& transport_;
  Mailbox& mailbox_;
  Ledger ledger_;
  std::optional<Session> session_;
  Bytes received_;
  Clock::time_point start_at_;
  int failures_in_a_row_ = 0;
  /// Set when there will be no more starts. Every request then fails with it.
  std::optional<Failure> given_up_;
};

}  // namespace sentinel_bridge
