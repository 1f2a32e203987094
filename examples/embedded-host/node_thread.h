// The usual way to embed Node, for a host that has none yet. Nothing here is particular to sentinel-bridge.
#pragma once

#include <node.h>

#include <cstdint>
#include <future>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

/// Node's process-wide state. Make one, before any NodeThread.
class NodeProcess {
 public:
  explicit NodeProcess(const char* program);
  ~NodeProcess();
  node::MultiIsolatePlatform* platform() const { return platform_.get(); }

 private:
  std::unique_ptr<node::MultiIsolatePlatform> platform_;
};

/// One Node environment on a thread of its own. Destroying it tears the environment down, whatever it is doing.
class NodeThread {
 public:
  /// Runs `script`, in which `require` finds packages from the working folder and `giveHandle(bigint)` is defined.
  NodeThread(const NodeProcess& process, std::string script);
  ~NodeThread();

  /// Waits for the script to call `giveHandle`. Returns 0 if Node ended first.
  uint64_t handle() const { return handle_.get(); }

 private:
  void run(node::MultiIsolatePlatform* platform, const std::string& script);
  void give_handle(uint64_t handle);

  std::promise<uint64_t> promise_;
  std::shared_future<uint64_t> handle_ = promise_.get_future();
  std::once_flag given_;
  std::mutex mutex_;
  node::Environment* running_ = nullptr;
  std::thread thread_;
};
