#pragma once

#include <optional>

#include "client/ledger.h"
#include "client/watchdog.h"
#include "protocol/frame_reader.h"
#include "protocol/frame_writer.h"

namespace sentinel_bridge {

/// The protocol with one run of the service, from the handshake on.
class Session {
 public:
  /// Sends the handshake, the simulator's state, and the requests that waited for this start.
  Session(const Settings& settings, Transport& transport, Ledger& ledger);

  void send(const Request& request);
  void cancel(sentinel_request_id id);

  /// Takes what the transport has read, which may be nothing, and looks at the clock.
  std::optional<Fault> advance(const Bytes& received);

  /// When `advance` is next needed even if nothing is read.
  Clock::time_point next_look() const { return watchdog_.next_look(); }

  /// Whether this run did some good: it answered a request of the host, or lasted.
  bool proved_healthy() const;

 private:
  std::optional<Fault> handshake(const protocol::Frame& frame);
  std::optional<Fault> handle(const protocol::Frame& frame);
  void handle_event(const protocol::Frame& frame);

  const Settings& settings_;
  Ledger& ledger_;
  const Clock::time_point started_at_ = Clock::now();
  FrameReader reader_;
  FrameWriter writer_;
  Watchdog watchdog_;
  bool welcomed_ = false;
  bool answered_ = false;
};

}  // namespace sentinel_bridge
