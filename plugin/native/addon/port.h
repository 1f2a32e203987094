#pragma once

#include <napi.h>

#include <map>
#include <mutex>
#include <vector>

#include "process/embedded_port.h"

namespace sentinel_bridge {

/// Carries frames between native clients on any thread and the JavaScript of one Node environment.
class Port : public EmbeddedPort {
 public:
  /// A port is never freed, so that a host's handle stays safe to use after its Node has gone. It is a few words.
  /// `deliver(connection, frame)` is called on Node's thread; with no frame, the client has left.
  static Port& open(const Napi::Function& deliver);

  // On Node's thread.
  void reply(uint32_t connection, const uint8_t* frame, size_t size);
  void end(uint32_t connection);
  /// Ends every connection and lets Node exit. Safe to call twice.
  void close();

 private:
  struct Message {
    uint32_t connection;
    std::vector<uint8_t> frame;
  };
  struct Client {
    Receiver receiver;
    void* context;
  };

  static void call_javascript(Napi::Env env, Napi::Function deliver, std::nullptr_t* context, Message* message);
  using ToJavaScript = Napi::TypedThreadSafeFunction<std::nullptr_t, Message, &Port::call_javascript>;

  Port();
  uint32_t add_client(Receiver receiver, void* context) noexcept;
  void from_client(uint32_t connection, const uint8_t* frame, size_t size) noexcept;

  /// Guards the rest. Once `open_` is false Node may free the thread-safe function, so no thread touches that again.
  std::mutex mutex_;
  bool open_ = true;
  ToJavaScript to_javascript_;
  std::map<uint32_t, Client> clients_;
  uint32_t last_connection_ = 0;
  /// Keeps every port reachable, so that a host's leak checker stays quiet.
  Port* previous_ = nullptr;
};

}  // namespace sentinel_bridge
