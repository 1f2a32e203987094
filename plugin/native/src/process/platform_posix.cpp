#include <dlfcn.h>
#include <pthread.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <csignal>
#include <cstdint>

#include "process/platform.h"

#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

namespace sentinel_bridge {
namespace {

std::string executable_folder() {
  std::array<char, PATH_MAX + 1> path{};
#ifdef __APPLE__
  uint32_t size = PATH_MAX;
  const bool found = _NSGetExecutablePath(path.data(), &size) == 0;
#else
  const bool found = readlink("/proc/self/exe", path.data(), PATH_MAX) > 0;
#endif
  const std::string file = found ? path.data() : "./";
  return file.substr(0, file.rfind('/'));
}

}  // namespace

void prepare_worker_thread() {
  sigset_t signals;
  sigfillset(&signals);
  // A fault must still reach the host's crash reporter.
  for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGSYS, SIGTRAP}) sigdelset(&signals, fault);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
#ifdef __APPLE__
  pthread_setname_np("sentinel-bridge");
#else
  pthread_setname_np(pthread_self(), "sentinel-bridge");
  // Woken under the usual policy, this thread takes the core from the game thread that woke it.
  // The sidecar inherits the policy.
  const sched_param priority{};
  pthread_setschedparam(pthread_self(), SCHED_BATCH, &priority);
#endif
}

void pin_this_library() {
  Dl_info info{};
  if (dladdr(reinterpret_cast<void*>(&pin_this_library), &info) != 0) {
    dlopen(info.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
  }
}

std::string resolve_sidecar_folder(const std::string& path) {
  if (path.empty()) return executable_folder() + "/sentinel-sidecar";
  std::array<char, PATH_MAX> current{};
  return path[0] == '/' || !getcwd(current.data(), current.size()) ? path : current.data() + ("/" + path);
}

}  // namespace sentinel_bridge
