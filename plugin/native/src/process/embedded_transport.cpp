// The service inside the host's own Node, reached through the N-API addon.
#include <condition_variable>
#include <mutex>
#include <utility>

#include "process/embedded_port.h"
#include "process/transport.h"

namespace sentinel_bridge {
namespace {

class EmbeddedTransport final : public Transport {
 public:
  explicit EmbeddedTransport(EmbeddedPort* port) : port_(port) {}

  std::string name() const override { return "The embedded Node service"; }

  const char* remedy() const override { return "Keep it attached, and Node's event loop running, while it is in use."; }

  /// A host may well leave Node's loop standing through a long loading screen.
  bool restarts_freely() const override { return true; }

  std::optional<Fault> open() override {
    if (port_->version != EmbeddedPort::kVersion)
      return Fault{SENTINEL_ERROR_VERSION_MISMATCH, "has an addon of another version", true};
    connection_ = port_->connect(port_, &EmbeddedTransport::receive, this);
    if (connection_ != 0) return std::nullopt;
    return Fault{SENTINEL_ERROR_SIDECAR_UNAVAILABLE, "has been detached or torn down", true};
  }

  void send(const uint8_t* frame, size_t size) override { port_->send(port_, connection_, frame, size); }

  bool wait(Milliseconds timeout, Bytes& received) override {
    std::unique_lock<std::mutex> lock(mutex_);
    changed_.wait_for(lock, timeout, [this] { return woken_ || ended_ || !incoming_.empty(); });
    woken_ = false;
    received.insert(received.end(), incoming_.begin(), incoming_.end());
    incoming_.clear();
    return !ended_;
  }

  void wake() override {
    {
      const std::lock_guard<std::mutex> lock(mutex_);
      woken_ = true;
    }
    changed_.notify_one();
  }

  std::string close(Milliseconds /*grace*/) override {
    if (connection_ != 0) port_->disconnect(port_, std::exchange(connection_, 0));
    const std::lock_guard<std::mutex> lock(mutex_);
    incoming_.clear();
    ended_ = false;
    return {};
  }

 private:
  static void receive(void* context, const uint8_t* frame, size_t size) noexcept {
    auto& self = *static_cast<EmbeddedTransport*>(context);
    {
      const std::lock_guard<std::mutex> lock(self.mutex_);
      try {
        if (frame) self.incoming_.insert(self.incoming_.end(), frame, frame + size);
      } catch (const std::bad_alloc&) {
        frame = nullptr;
      }
      if (!frame) self.ended_ = true;
    }
    self.changed_.notify_one();
  }

  EmbeddedPort* const port_;
  uint32_t connection_ = 0;
  std::mutex mutex_;
  std::condition_variable changed_;
  Bytes incoming_;
  bool woken_ = false;
  bool ended_ = false;
};

}  // namespace

std::unique_ptr<Transport> make_embedded_transport(uint64_t handle) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the handle comes through JavaScript, as a BigInt
  return std::make_unique<EmbeddedTransport>(reinterpret_cast<EmbeddedPort*>(static_cast<uintptr_t>(handle)));
}

}  // namespace sentinel_bridge
