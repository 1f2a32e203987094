// The addon's face to JavaScript. plugin/ts/sidecar/embedded.ts is its only caller.
#include <napi.h>

#include "port.h"

namespace sentinel_bridge {
namespace {

uint32_t connection_of(const Napi::CallbackInfo& call) { return call[0].As<Napi::Number>().Uint32Value(); }

Napi::Value open(const Napi::CallbackInfo& call) {
  const Napi::Env env = call.Env();
  if (!call[0].IsFunction()) {
    Napi::TypeError::New(env, "open needs a function. Use attach from sentinel-bridge/embed.")
        .ThrowAsJavaScriptException();
    return env.Undefined();
  }
  Port* port = &Port::open(call[0].As<Napi::Function>());
  const auto reply = [port](const Napi::CallbackInfo& args) {
    if (!args[1].IsTypedArray()) return;
    const auto frame = args[1].As<Napi::Uint8Array>();
    port->reply(connection_of(args), frame.Data(), frame.ByteLength());
  };
  const uint64_t handle = reinterpret_cast<uintptr_t>(static_cast<EmbeddedPort*>(port));

  Napi::Object result = Napi::Object::New(env);
  result.Set("handle", Napi::BigInt::New(env, handle));
  result.Set("reply", Napi::Function::New(env, reply));
  result.Set("end",
             Napi::Function::New(env, [port](const Napi::CallbackInfo& args) { port->end(connection_of(args)); }));
  result.Set("close", Napi::Function::New(env, [port](const Napi::CallbackInfo&) { port->close(); }));
  return result;
}

}  // namespace
}  // namespace sentinel_bridge

static Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  exports.Set("open", Napi::Function::New(env, sentinel_bridge::open));
  return exports;
}

NODE_API_MODULE(sentinel_bridge_addon, initialise)
