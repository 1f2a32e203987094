#pragma once

#include <memory>
#include <optional>
#include <string>

#include "client/types.h"

namespace sentinel_bridge {

/// A way to the TypeScript service that can be opened again after it has failed.
/// All calls but `wake` come from the worker.
class Transport {
 public:
  virtual ~Transport() = default;

  /// The subject of a sentence about it, such as "The sidecar at /game/sentinel-sidecar/sentinel-sidecar".
  virtual std::string name() const = 0;

  /// What a user can do when it keeps failing.
  virtual const char* remedy() const = 0;

  /// Whether a restart costs so little that there is no reason ever to stop trying.
  virtual bool restarts_freely() const { return false; }

  virtual std::optional<Fault> open() = 0;

  /// Takes one whole frame. It never waits for the other side.
  virtual void send(const uint8_t* frame, size_t size) = 0;

  /// Sleeps until bytes come, `wake` is called or the time is up, and appends a bounded amount to `received`.
  /// Returns false once the other side has gone. While closed, it only sleeps.
  virtual bool wait(Milliseconds timeout, Bytes& received) = 0;

  /// Ends the present or next `wait`. Any thread.
  virtual void wake() = 0;

  /// Gives the other side `grace` to end by itself, then ends it. Returns sentences on how it ended, or nothing.
  virtual std::string close(Milliseconds grace) = 0;

  /// Collects what `close` ended, and returns whether all of it is gone. It never waits: a process that is stuck in
  /// a USB driver can take seconds to die.
  virtual bool reap() { return true; }
};

/// An empty `folder` means the default. This copies the environment, so call it on the host's thread.
std::unique_ptr<Transport> make_sidecar_transport(const std::string& folder);

std::unique_ptr<Transport> make_embedded_transport(uint64_t handle);

}  // namespace sentinel_bridge
