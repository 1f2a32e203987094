#include "port.h"

#include <atomic>
#include <memory>

#include "process/platform.h"

namespace sentinel_bridge {

Port::Port() : EmbeddedPort{} {
  version = kVersion;
  connect = [](EmbeddedPort* port, Receiver receiver, void* context) {
    return static_cast<Port*>(port)->add_client(receiver, context);
  };
  send = [](EmbeddedPort* port, uint32_t connection, const uint8_t* frame, size_t size) {
    static_cast<Port*>(port)->from_client(connection, frame, size);
  };
  disconnect = [](EmbeddedPort* port, uint32_t connection) {
    static_cast<Port*>(port)->from_client(connection, nullptr, 0);
  };
}

Port& Port::open(const Napi::Function& deliver) {
  // Node unloads an addon with the last worker thread that used it, while clients still hold its functions.
  pin_this_library();
  static std::atomic<Port*> latest{nullptr};
  auto* port = new Port();
  port->previous_ = latest.exchange(port);
  port->to_javascript_ = ToJavaScript::New(deliver.Env(), deliver, "sentinel-bridge", 0, 1);
  // Clean-up hooks run last to first, so this one runs before Node frees the thread-safe function.
  napi_add_env_cleanup_hook(
      deliver.Env(), [](void* data) { static_cast<Port*>(data)->close(); }, port);
  return *port;
}

void Port::reply(uint32_t connection, const uint8_t* frame, size_t size) {
  const std::lock_guard<std::mutex> lock(mutex_);
  const auto client = clients_.find(connection);
  if (client != clients_.end()) client->second.receiver(client->second.context, frame, size);
}

void Port::end(uint32_t connection) { reply(connection, nullptr, 0); }

void Port::close() {
  const std::lock_guard<std::mutex> lock(mutex_);
  if (!open_) return;
  open_ = false;
  for (const auto& entry : clients_) entry.second.receiver(entry.second.context, nullptr, 0);
  clients_.clear();
  to_javascript_.Abort();
}

uint32_t Port::add_client(Receiver receiver, void* context) noexcept {
  const std::lock_guard<std::mutex> lock(mutex_);
  try {
    if (!open_) return 0;
    clients_[++last_connection_] = {receiver, context};
    return last_connection_;
  } catch (const std::bad_alloc&) {
    return 0;
  }
}

void Port::from_client(uint32_t connection, const uint8_t* frame, size_t size) noexcept {
  const std::lock_guard<std::mutex> lock(mutex_);
  if (!frame) clients_.erase(connection);
  if (!open_) return;
  try {
    auto message = std::make_unique<Message>(Message{connection, {frame, frame + size}});
    if (to_javascript_.NonBlockingCall(message.get()) == napi_ok) static_cast<void>(message.release());
  } catch (const std::bad_alloc&) {
    // The frame is lost. The client's watchdog ends the request.
  }
}

void Port::call_javascript(Napi::Env env, Napi::Function deliver, std::nullptr_t* /*context*/, Message* message) {
  const std::unique_ptr<Message> owned(message);
  // With no environment, Node is only emptying the queue.
  if (env == nullptr) return;
  const std::vector<uint8_t>& frame = owned->frame;
  const Napi::Value bytes =
      frame.empty() ? env.Undefined() : Napi::Buffer<uint8_t>::Copy(env, frame.data(), frame.size());
  deliver.Call({Napi::Number::New(env, owned->connection), bytes});
}

}  // namespace sentinel_bridge
