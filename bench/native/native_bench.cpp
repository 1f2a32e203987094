// Times the C API on a thread that is not Node's, and hands the samples to bench/native.ts.
#include <napi.h>
#include <pthread.h>
#include <sentinel_bridge.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <chrono>
#include <map>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

#include "calls.h"

namespace {

using Samples = std::map<std::string, std::vector<double>>;

constexpr int kWarmUp = 2000;
constexpr int kChecks = 20000;
constexpr int kPolls = 10000000;
constexpr int kCreates = 50;

void time_checks(const sentinel_options& options, Samples& samples) {
  sentinel_client* client = create(options);
  for (int count = -kWarmUp; count < kChecks; ++count) {
    const auto start = Clock::now();
    request_check(client);
    const double request_ms = ms_since(start);
    await(client, SENTINEL_EVENT_CHECK);
    if (count < 0) continue;
    samples["check"].push_back(ms_since(start));
    samples["request"].push_back(request_ms);
  }
  const auto start = Clock::now();
  for (int count = 0; count < kPolls; ++count) sentinel_event_free(sentinel_event_poll(client));
  samples["poll"].push_back(ms_since(start) / kPolls);
  sentinel_client_destroy(client);
}

void time_lifetimes(const sentinel_options& options, Samples& samples, const char* destroy_name) {
  auto start = Clock::now();
  sentinel_client* client = create(options);
  samples["create"].push_back(ms_since(start));
  request_check(client);
  if (std::string(destroy_name) == "destroy")
    await(client, SENTINEL_EVENT_CHECK);
  else
    std::this_thread::sleep_for(std::chrono::milliseconds(150));
  start = Clock::now();
  sentinel_client_destroy(client);
  samples[destroy_name].push_back(ms_since(start));
}

/// The floor for a request: one write that wakes a sleeping thread.
void time_bare_wake(Samples& samples) {
  const int signal = eventfd(0, EFD_SEMAPHORE);
  std::thread sleeper([signal] {
    const sched_param priority{};
    pthread_setschedparam(pthread_self(), SCHED_BATCH, &priority);
    eventfd_t value = 0;
    for (int count = 0; count < kChecks; ++count) eventfd_read(signal, &value);
  });
  for (int count = 0; count < kChecks; ++count) {
    const auto start = Clock::now();
    eventfd_write(signal, 1);
    samples["wake"].push_back(ms_since(start));
    while (ms_since(start) < 0.15) std::this_thread::yield();
  }
  sleeper.join();
  close(signal);
}

class Measurement : public Napi::AsyncWorker {
 public:
  explicit Measurement(const Napi::CallbackInfo& call)
      : AsyncWorker(call.Env()),
        result(call.Env()),
        folder_(call[0].As<Napi::String>()),
        frozen_folder_(call[1].As<Napi::String>()) {
    bool lossless = false;
    handle_ = call[2].As<Napi::BigInt>().Uint64Value(&lossless);
  }

  Napi::Promise::Deferred result;

 private:
  void Execute() override try {
    sentinel_options options = SENTINEL_OPTIONS_INIT;
    options.sidecar_folder = folder_.c_str();
    options.embedded_node = handle_;
    time_checks(options, samples_);
    time_bare_wake(samples_);
    for (int count = 0; count < kCreates; ++count) time_lifetimes(options, samples_, "destroy");
    options.sidecar_folder = frozen_folder_.c_str();
    for (int count = 0; handle_ == 0 && count < 10; ++count) time_lifetimes(options, samples_, "destroyFrozen");
  } catch (const std::exception& error) {
    SetError(error.what());
  }

  void OnOK() override {
    Napi::Object object = Napi::Object::New(Env());
    for (const auto& [name, values] : samples_) {
      Napi::Array array = Napi::Array::New(Env());
      for (const double value : values) array.Set(array.Length(), value);
      object.Set(name, array);
    }
    result.Resolve(object);
  }

  void OnError(const Napi::Error& error) override { result.Reject(error.Value()); }

  std::string folder_;
  std::string frozen_folder_;
  uint64_t handle_ = 0;
  Samples samples_;
};

Napi::Value measure(const Napi::CallbackInfo& call) {
  auto* measurement = new Measurement(call);
  measurement->Queue();
  return measurement->result.Promise();
}

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  exports.Set("measure", Napi::Function::New(env, measure));
  return exports;
}

}  // namespace

NODE_API_MODULE(native_bench, initialise)
