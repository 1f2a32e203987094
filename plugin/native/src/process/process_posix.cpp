// The sidecar as a child process on Linux and macOS.
#include <dirent.h>
#include <poll.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <system_error>
#include <thread>
#include <tuple>

#include "client/text.h"
#include "process/platform.h"
#include "process/sidecar_transport.h"
#include "process/socket_posix.h"

#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())
#endif

namespace sentinel_bridge {
namespace {

std::string error_text(int number) { return std::generic_category().message(number); }

std::vector<char*> pointers(std::vector<std::string>& texts) {
  std::vector<char*> result(texts.size() + 1);
  for (size_t index = 0; index < texts.size(); ++index) result[index] = texts[index].data();
  return result;
}

/// Archives and engines' exporters lose the run bit. It is given back to whoever may read the file.
void repair_run_bit(const std::string& path) {
  struct stat file {};
  if (access(path.c_str(), X_OK) == 0 || stat(path.c_str(), &file) != 0) return;
  chmod(path.c_str(), (file.st_mode & 0777) | (file.st_mode & 0444) >> 2);
}

/// A descriptor that the child inherited would keep the host's files locked and its sockets open.
/// Returns the spawn flag that this takes, if any.
int close_the_rest([[maybe_unused]] posix_spawn_file_actions_t& actions) {
#if defined(__APPLE__)
  return POSIX_SPAWN_CLOEXEC_DEFAULT;
#elif defined(__GLIBC__) && __GLIBC_MINOR__ >= 34
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
  return 0;
#else
  if (DIR* folder = opendir("/proc/self/fd")) {
    while (const dirent* entry = readdir(folder)) {
      const int descriptor = std::atoi(entry->d_name);
      if (descriptor > STDERR_FILENO) posix_spawn_file_actions_addclose(&actions, descriptor);
    }
    closedir(folder);
  }
  return 0;
#endif
}

/// Not fork: that copies a game's page tables and runs its atfork handlers. Returns an errno value.
int spawn(pid_t& pid, std::vector<std::string> command, std::vector<std::string>& environment,
          const std::array<Socket, 3>& stdio) {
  const std::vector<char*> arguments = pointers(command);
  const std::vector<char*> variables = pointers(environment);
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  posix_spawn_file_actions_init(&actions);
  posix_spawnattr_init(&attributes);
  int target = 0;
  for (const Socket& socket : stdio) posix_spawn_file_actions_adddup2(&actions, socket.descriptor(), target++);

  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  // In a process group of its own, Ctrl+C does not reach it before the host, and if it is stopped when the host dies
  // the system hangs it up.
  const int flags = POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETPGROUP | close_the_rest(actions);
  posix_spawnattr_setflags(&attributes, static_cast<short>(flags));

  const int error = posix_spawn(&pid, command[0].c_str(), &actions, &attributes, arguments.data(), variables.data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

class PosixSidecar final : public SidecarTransport {
 public:
  explicit PosixSidecar(const std::string& folder) : SidecarTransport(folder, '/', "") {
    std::tie(wake_sender_, wake_receiver_) = Socket::make_pair();
    for (char** entry = environ; entry && *entry; ++entry) {
      if (passes_on(*entry)) environment_.emplace_back(*entry);
    }
  }

  std::optional<Fault> open() override {
    known_remedy_ = nullptr;
    repair_run_bit(executable_);
    struct stat file {};
    if (stat(executable_.c_str(), &file) != 0) return unavailable("is missing (" + error_text(errno) + ")");
    if (is_node(static_cast<uint64_t>(file.st_size)) && access(bundle_.c_str(), R_OK) != 0)
      return unavailable("lacks sidecar.cjs beside it (" + error_text(errno) + ")");
    std::array<Socket, 3> theirs;
    std::tie(stdin_, theirs[0]) = Socket::make_pair();
    std::tie(stdout_, theirs[1]) = Socket::make_pair();
    std::tie(stderr_, theirs[2]) = Socket::make_pair();
    lifeline_ = Socket::make_pair();
    pid_t pid = 0;
    const int error = spawn(pid, command(), environment_, theirs);
    if (error == EACCES && S_ISREG(file.st_mode)) return not_runnable(file);
    if (error != 0) return unavailable("cannot be run (" + error_text(error) + ")");
    pid_ = pid;
    lifeline_.first.signal_hang_up(pid);
    lifeline_.second.signal_hang_up(pid);
    return {};
  }

  void send(const uint8_t* frame, size_t size) override { unsent_.insert(unsent_.end(), frame, frame + size); }

  bool wait(Milliseconds timeout, Bytes& received) override {
    if (!unsent_.empty()) {
      const size_t done = stdin_.write(unsent_.data(), unsent_.size());
      unsent_.erase(unsent_.begin(), unsent_.begin() + static_cast<std::ptrdiff_t>(done));
    }
    std::array<pollfd, 4> watched{{{wake_receiver_.descriptor(), POLLIN, 0},
                                   {stdout_.descriptor(), POLLIN, 0},
                                   {stderr_.descriptor(), POLLIN, 0},
                                   {unsent_.empty() ? -1 : stdin_.descriptor(), POLLOUT, 0}}};
    poll(watched.data(), watched.size(), static_cast<int>(timeout.count()));
    scratch_.clear();
    if (watched[0].revents != 0) wake_receiver_.read(scratch_, 256);
    if (watched[2].revents != 0) drain_stderr();
    return watched[1].revents == 0 || stdout_.read(received, kReadBytes);
  }

  void wake() override {
    const uint8_t byte = 0;
    wake_sender_.write(&byte, 1);
  }

  std::string close(Milliseconds grace) override {
    stdin_.hang_up();
    std::string status;
    for (const auto deadline = Clock::now() + grace; running(status) && Clock::now() < deadline;) {
      drain_stderr();
      std::this_thread::sleep_for(Milliseconds(1));
    }
    if (pid_ != 0) {
      kill(pid_, SIGKILL);
      dying_.push_back(std::exchange(pid_, 0));
    }
    lifeline_.first.close();
    lifeline_.second.close();
    for (int reads = 0; reads < 32 && drain_stderr(); ++reads) continue;
    stdout_.close();
    stderr_.close();
    unsent_.clear();
    return ending(status);
  }

  bool reap() override {
    const auto gone = [](pid_t pid) { return waitpid(pid, nullptr, WNOHANG) != 0; };
    dying_.erase(std::remove_if(dying_.begin(), dying_.end(), gone), dying_.end());
    return dying_.empty();
  }

 private:
  Fault not_runnable(const struct stat& file) {
    if ((file.st_mode & 0111) == 0111) {
      known_remedy_ = "Move the game to a disk that is not mounted with noexec, or allow it in your security policy.";
      return unavailable("cannot be run (" + error_text(EACCES) + "), though it has its run bit");
    }
    known_remedy_ = "Set the run bit with chmod a+x on that file, or in the package that the game was installed from.";
    return unavailable("has lost its run bit, which the game may not set here (" + error_text(EACCES) + ")");
  }

  /// A child whose stderr is full stops, so it is always read. Returns whether there was anything.
  bool drain_stderr() {
    scratch_.clear();
    if (!stderr_.read(scratch_, kReadBytes)) stderr_.close();
    note_stderr(scratch_);
    return !scratch_.empty();
  }

  bool running(std::string& status) {
    int code = 0;
    const pid_t result = pid_ == 0 ? -1 : waitpid(pid_, &code, WNOHANG);
    if (result == 0) return true;
    // With -1 the host has reaped it, as Mono does. The id may be another process's by now, so it is not killed.
    if (result > 0) {
      status = WIFEXITED(code) ? "exit code " + std::to_string(WEXITSTATUS(code))
                               : "signal " + std::to_string(WTERMSIG(code));
    }
    pid_ = 0;
    return false;
  }

  std::vector<std::string> environment_;
  Socket wake_sender_, wake_receiver_, stdin_, stdout_, stderr_;
  Bytes unsent_;
  Bytes scratch_;
  /// Both ends stay in the host and carry nothing. When the host dies, the first to close hangs up the second, and
  /// Linux then kills even a sidecar that is frozen and would never see the end of its input.
  std::pair<Socket, Socket> lifeline_;
  pid_t pid_ = 0;
  std::vector<pid_t> dying_;
};

}  // namespace

std::unique_ptr<Transport> make_sidecar_transport(const std::string& folder) {
  return std::make_unique<PosixSidecar>(resolve_sidecar_folder(folder));
}

}  // namespace sentinel_bridge
